"""The warnings on a result."""

from collections.abc import Mapping

from aggregation.reputation.resolved import Inquiry
from aggregation.reputation.result import Alert
from aggregation.scoring import GlobalScore, LocalScore, warnings_for, warnings_for_result


def alerts(inquiry: Inquiry, scores: Mapping[str, LocalScore], combined: GlobalScore | None) -> list[Alert]:
    found = [
        Alert(each.code, None, each.message, each.evidence) for each in warnings_for_result(scores, combined)
    ]
    for source in inquiry.sources:
        if combined and source.slug in combined.shares:
            context, amount = inquiry.plain_context(source), inquiry.query.amount
            for each in warnings_for(source.ratings, context, scores[source.slug], amount=amount):
                found.append(Alert(each.code, source.slug, each.message, each.evidence))
    return found
