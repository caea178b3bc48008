"""Whether a ratee still shares all that they shared at some moment."""

from datetime import datetime
from typing import Literal

from aggregation.models import PublicProfile
from communities.models import Consent

Action = Consent.Action


def sharing_since(ratee_id: int, moment: datetime) -> Literal["intact", "paused", "ended"]:
    """A proof must not go on as if nothing had happened once a community has dropped out from under it."""
    paused: dict[str, bool] = {}
    for slug, action in Consent.objects.filter(ratee=ratee_id, at__gte=moment).values_list(
        "community_slug", "action"
    ):
        if action in (Action.WITHDRAWN, Action.ENDED, Action.DISOWNED):
            return "ended"
        if action in (Action.PAUSED, Action.RESUMED):
            paused[slug] = action == Action.PAUSED
    return "paused" if any(paused.values()) else "intact"


def is_lit(profile: PublicProfile) -> bool:
    return (
        profile.published_at is not None and sharing_since(profile.ratee_id, profile.published_at) == "intact"
    )
