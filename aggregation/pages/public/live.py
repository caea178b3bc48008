"""The current result that a public profile or an approved proof request shows. Each is a "live proof"."""

from typing import Any, Literal

from aggregation.models import PublicProfile
from aggregation.pages.public.glance import Glance
from aggregation.proof.continuity import Continuity, profile_continuity
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.query import Query


def live_proof(ratee_id: int, sharing: Continuity, query: Query) -> dict[str, Any]:
    """Return the `resolved` query, its `result`, and how many communities are `missing` from it.

    The dict is empty if the ratee has paused or ended any of the sharing that the proof rests on.
    """
    [resolved] = look_up([query], ratee_id=ratee_id, public=True) if sharing.status == "intact" else [None]
    return (
        {"resolved": resolved, "result": evaluate(resolved), "missing": sharing.missing} if resolved else {}
    )


def profile_proof(handle: str) -> dict[str, Any]:
    """Return `live_proof` for a profile, plus the `profile` and its `glance`. Offline, the dict is empty."""
    profile = PublicProfile.objects.filter(handle=handle.lower()).first()
    proof = profile and live_proof(profile.ratee_id, profile_continuity(profile), Query(ratee=profile.handle))
    return proof | {"profile": profile, "glance": Glance(**proof)} if proof else {}


def profile_status(profile: PublicProfile | None) -> Literal["unpublished", "online", "offline"]:
    """Say what a visitor finds at the profile's link. An offline profile can come back by itself."""
    if profile is None or profile.published_at is None:
        return "unpublished"
    return "online" if profile_proof(profile.handle) else "offline"
