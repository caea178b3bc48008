"""The one way from a query to a result, for pages, the API and the command line alike."""

from collections.abc import Callable, Mapping

from django.utils import timezone
from django.utils.translation import gettext as _

from aggregation.reputation.query import Query
from aggregation.reputation.resolve import default_params, resolve
from aggregation.reputation.resolved import Inquiry, Source, Viewer
from aggregation.reputation.result import CommunityResult, Result
from aggregation.reputation.warnings import alerts
from aggregation.scoring import MODELS, Context, LocalScore, Ratings, global_score, local_score
from aggregation.scoring.registry import DEFAULT_MODEL


def evaluate(query: Query, viewer: Viewer | None = None) -> Result | None:
    """None for a ratee who is unknown, paused or withdrawn. Raises InvalidQuery."""
    [inquiry] = resolve([query], viewer or Viewer())
    return answer(inquiry) if inquiry else None


def answer(inquiry: Inquiry) -> Result:
    return result_of(inquiry, local_scores(inquiry))


def local_scores(inquiry: Inquiry) -> dict[str, LocalScore]:
    return {source.slug: _local(inquiry, source) for source in inquiry.sources}


def result_of(inquiry: Inquiry, scores: Mapping[str, LocalScore]) -> Result:
    query = inquiry.query
    combined = global_score(scores, {source.slug: source.weight for source in inquiry.sources})
    shares = combined.shares if combined else {}
    return Result(
        ratee=query.ratee,
        model=query.model,
        model_version=MODELS[query.model].version,
        as_of=inquiry.as_of,
        status="scored" if combined else "no_data",
        reason=None if combined else _why_no_data(inquiry, scores),
        score=combined.score if combined else None,
        interval=combined.interval if combined else None,
        count=combined.count if combined else 0,
        covers=list(shares),
        warnings=alerts(inquiry, scores, combined),
        communities=[
            _community(inquiry, each, scores[each.slug], shares.get(each.slug, 0.0))
            for each in inquiry.sources
        ],
        query=query,
    )


def default_scorer() -> Callable[[Ratings], float | None]:
    """Gives the local score as of now under the portal's defaults, for uses that have no query."""
    context, params = Context(as_of=timezone.now().timestamp()), default_params().get(DEFAULT_MODEL)
    return lambda ratings: local_score(ratings, context, params=params).score


def _local(inquiry: Inquiry, source: Source) -> LocalScore:
    if not source.weight:
        return LocalScore(reason=_("Its weight is 0."))
    if not source.accounts:
        return LocalScore(reason=_("The ratee shares no account in this community."))
    return local_score(source.ratings, inquiry.context(source), **inquiry.scoring)


def _community(inquiry: Inquiry, source: Source, local: LocalScore, share: float) -> CommunityResult:
    return CommunityResult(
        slug=source.slug,
        name=source.rules.community.name,
        status="excluded" if not source.weight else "no_data" if local.score is None else "scored",
        reason=local.reason,
        stale=source.stale,
        synced_at=source.synced_at,
        weight=source.weight,
        share=share,
        score=local.score,
        interval=local.interval,
        count=local.count,
        probabilities=local.probabilities,
        excluded={**source.mapped.excluded(inquiry.as_of.timestamp()), **local.excluded},
        details=local.details,
    )


def _why_no_data(inquiry: Inquiry, scores: Mapping[str, LocalScore]) -> str:
    reasons = [
        scores[source.slug].reason or "" for source in inquiry.sources if source.weight and source.accounts
    ]
    return " ".join(dict.fromkeys(reasons)) or _("Every community that the ratee shares has weight 0.")
