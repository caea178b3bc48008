"""The result behind a live proof: a public profile, or an approved proof request."""

from typing import Any

from aggregation.proof.continuity import Continuity
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.query import Query


def live_proof(ratee_id: int, sharing: Continuity, query: Query) -> dict[str, Any]:
    """The `result`, and how many communities are `missing` from it. Empty unless the proof is intact."""
    [resolved] = look_up([query], ratee_id=ratee_id, public=True) if sharing.status == "intact" else [None]
    return {"result": evaluate(resolved), "missing": sharing.missing} if resolved else {}
