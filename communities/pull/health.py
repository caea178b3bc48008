"""How a community is doing, for those who look after it."""

from typing import Any

from django.utils.translation import gettext as _

from communities.models import CommunityState


def health(state: CommunityState) -> tuple[str, Any]:
    """A code, and the same in words."""
    if not state.community.adapter:
        return "files", _("Takes files only")
    if state.failures:
        return "failing", _("Failing")
    if state.synced_at is None:
        return "waiting", _("Not pulled yet")
    return ("overdue", _("Overdue")) if state.stale else ("healthy", _("Healthy"))
