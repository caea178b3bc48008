"""Collecting a result's warnings: first those about the whole result, then each community's."""

from collections.abc import Mapping
from dataclasses import replace

from aggregation.columns.mapped import MappedRatings
from aggregation.reputation.resolved import ResolvedQuery
from aggregation.scoring import GlobalScore, LocalScore, ScoreWarning, warnings_for, warnings_for_result
from aggregation.scoring.warnings.left_out import ratings_left_out

_NOT_IN_THE_RECORD = ("self", "dimension")
"""The causes for leaving a rating out that need no warning.

The ratee gave it to themselves, or it lacks the detailed rating that the query asks for.
"""


def warnings_of(
    resolved: ResolvedQuery, scores: Mapping[str, LocalScore], combined: GlobalScore | None
) -> list[ScoreWarning]:
    found, as_of = warnings_for_result(scores, combined), resolved.as_of.timestamp()
    for part in resolved.parts:
        local = []
        if part.weight and (causes := unscorable(part.mapped, part.set_aside, as_of)):
            local += ratings_left_out(causes, scored=int(part.ratings.time.searchsorted(as_of, "right")))
        if combined and part.slug in combined.shares:
            context, amount = resolved.plain_context(part), resolved.query.amount
            local += warnings_for(part.ratings, context, scores[part.slug], amount=amount)
        found += [replace(each, community=part.slug) for each in local]
    return found


def unscorable(mapped: MappedRatings, set_aside: int, as_of: float) -> dict[str, int]:
    """Count the ratee's ratings that could not be scored, by cause.

    `set_aside` is the number of incoming ratings that were rejected. They count whatever `as_of` is, since an
    unreadable date may be why they were rejected.
    """
    if not mapped.left_out and not set_aside:
        return {}
    counts = mapped.excluded(as_of) | {"set_aside": set_aside}
    return {cause: count for cause, count in counts.items() if count and cause not in _NOT_IN_THE_RECORD}
