"""Whether syncing with a community works, summarised for its managers and admins."""

from contextlib import closing
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from communities.adapters import ADAPTERS
from communities.adapters.base import FeedAdapter
from communities.db.keys import WrongKey
from communities.models import Community, CommunityState
from communities.models.people import Basis
from communities.models.state import LINKED_FRESH_FOR
from communities.pull.budget import BudgetMeter


def health(state: CommunityState) -> tuple[str, Any]:
    """Return a community's sync status as a code, such as "healthy" or "failing", and a translated label."""
    if state.suspended:
        return "suspended", _("Suspended")
    if state.removals_held:
        return "failing", _("Failing: removals are held")
    if not state.community.adapter:
        return "files", _("Takes files only")
    if state.failures:
        return "failing", _("Failing")
    if state.synced_at is None:
        return "waiting", _("Not synced yet")
    return ("overdue", _("Overdue")) if state.stale else ("healthy", _("Healthy"))


def budget_facts(community: Community) -> dict[str, Any] | None:
    """Summarise the use of a community's daily request quota, and how many linked accounts are out of date.

    Returns None if the community has no such quota, or if its credentials cannot be decrypted.
    """
    if issubclass(ADAPTERS.get(community.adapter, FeedAdapter), FeedAdapter):
        return None
    try:
        with closing(community.connect()) as adapter:
            meter = BudgetMeter(community, adapter)
    except WrongKey:  # The pull's own error says so.
        return None
    now, linked = timezone.now(), community.accounts.filter(basis=Basis.RATEE, paused=False)
    return {
        "limit": meter.limit,
        "spent": meter.spent(),
        "paused_until": meter.row.paused_until if meter.row.paused_until > now else None,
        "accounts": linked.count(),
        "behind": linked.exclude(read_at__gt=now - LINKED_FRESH_FOR).count(),
    }
