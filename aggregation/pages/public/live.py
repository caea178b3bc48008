"""Computing the result that a public profile or an approved proof request shows.

These two are called live proofs: unlike a certificate, they show the ratee's reputation as it is now.
"""

from typing import Any, Literal

from aggregation.models import PublicProfile
from aggregation.pages.public.glance import Glance
from aggregation.proof.continuity import Continuity, profile_continuity
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.query import Query


def live_proof(ratee_id: int, sharing: Continuity, query: Query) -> dict[str, Any]:
    """Compute the current result for a public profile or an approved proof request.

    Return a dict with the `resolved` query, its `result`, and the number of communities `missing` from it.
    The dict is empty if the ratee has paused or ended any of the sharing that the proof depends on.
    """
    [resolved] = look_up([query], ratee_id=ratee_id, public=True) if sharing.status == "intact" else [None]
    return (
        {"resolved": resolved, "result": evaluate(resolved), "missing": sharing.missing} if resolved else {}
    )


def profile_proof(handle: str) -> dict[str, Any]:
    """Return what is needed to show the public profile with this handle, or {} if it is not online.

    The dict is that of `live_proof`, plus the `profile` and its summary texts as `glance`.
    """
    profile = PublicProfile.objects.filter(handle=handle.lower()).first()
    proof = profile and live_proof(profile.ratee_id, profile_continuity(profile), Query(ratee=profile.handle))
    return proof | {"profile": profile, "glance": Glance(**proof)} if proof else {}


def profile_status(profile: PublicProfile | None) -> Literal["unpublished", "online", "offline"]:
    """Return whether a public profile is unpublished, online or offline.

    Offline means published but not shown, as while the ratee has paused sharing. Such a profile can come back
    online without being published again.
    """
    if profile is None or profile.published_at is None:
        return "unpublished"
    return "online" if profile_proof(profile.handle) else "offline"
