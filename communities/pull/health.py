"""A community's health, as its managers and admins see it."""

from typing import Any

from django.utils.translation import gettext as _

from communities.models import CommunityState


def health(state: CommunityState) -> tuple[str, Any]:
    """A code for style sheets and programs, and its translated label."""
    if state.suspended:
        return "suspended", _("Suspended")
    if state.removals_held:
        return "failing", _("Failing: removals are held")
    if not state.community.adapter:
        return "files", _("Takes files only")
    if state.failures:
        return "failing", _("Failing")
    if state.synced_at is None:
        return "waiting", _("Not pulled yet")
    return ("overdue", _("Overdue")) if state.stale else ("healthy", _("Healthy"))
