"""The warnings on a result."""

from collections.abc import Mapping

from aggregation.reputation.resolved import ResolvedQuery
from aggregation.reputation.result import Alert
from aggregation.scoring import GlobalScore, LocalScore, warnings_for, warnings_for_result


def alerts(
    resolved: ResolvedQuery, scores: Mapping[str, LocalScore], combined: GlobalScore | None
) -> list[Alert]:
    found = [
        Alert(each.code, None, each.message, each.evidence) for each in warnings_for_result(scores, combined)
    ]
    for part in resolved.parts:
        if combined and part.slug in combined.shares:
            context, amount = resolved.plain_context(part), resolved.query.amount
            for each in warnings_for(part.ratings, context, scores[part.slug], amount=amount):
                found.append(Alert(each.code, part.slug, each.message, each.evidence))
    return found
