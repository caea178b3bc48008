"""The warnings on a result: first those on the whole, then each community's."""

from collections.abc import Mapping
from dataclasses import replace

from aggregation.reputation.resolved import ResolvedQuery
from aggregation.scoring import GlobalScore, LocalScore, ScoreWarning, warnings_for, warnings_for_result


def warnings_of(
    resolved: ResolvedQuery, scores: Mapping[str, LocalScore], combined: GlobalScore | None
) -> list[ScoreWarning]:
    found = warnings_for_result(scores, combined)
    for part in resolved.parts:
        if combined and part.slug in combined.shares:
            context, amount = resolved.plain_context(part), resolved.query.amount
            local = warnings_for(part.ratings, context, scores[part.slug], amount=amount)
            found += [replace(each, community=part.slug) for each in local]
    return found
