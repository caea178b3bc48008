"""Computing a look-up's result: a score in each community, a global score from those, and the verdict."""

from collections.abc import Callable, Mapping

from django.utils import timezone
from django.utils.translation import gettext as _
from msgspec import UNSET

from aggregation.reputation.resolve import default_params
from aggregation.reputation.resolved import CommunityPart, ResolvedQuery
from aggregation.reputation.result import CommunityResult, Result
from aggregation.reputation.verdict import verdict_of
from aggregation.reputation.warnings import warnings_of
from aggregation.scoring import MODELS, Context, LocalScore, Ratings, global_score, local_score
from aggregation.scoring.registry import DEFAULT_MODEL


def evaluate(resolved: ResolvedQuery, scores: Mapping[str, LocalScore] | None = None) -> Result:
    """Compute the scores, verdict and warnings for a query whose ratings are loaded.

    A caller that has called `local_scores` already may pass its result as `scores`.
    """
    query, scores = resolved.query, scores or local_scores(resolved)
    weights = {part.slug: part.weight for part in resolved.parts}
    combined = global_score(scores, weights, combine=query.combine)
    shares = combined.shares if combined else {}
    return Result(
        ratee=query.ratee,
        model=query.model,
        model_version=MODELS[query.model].version,
        as_of=resolved.as_of,
        status="scored" if combined else "no_data",
        reason=None if combined else _why_no_data(resolved, scores),
        score=combined.score if combined else None,
        interval=combined.interval if combined else None,
        count=combined.count if combined else 0,
        verdict=verdict_of(resolved) if query.verdict else UNSET,
        covers=list(shares),
        withheld=list(resolved.withheld),
        warnings=warnings_of(resolved, scores, combined),
        communities=[
            _community(resolved, each, scores[each.slug], shares.get(each.slug, 0.0))
            for each in resolved.parts
        ],
        query=query,
    )


def local_scores(resolved: ResolvedQuery) -> dict[str, LocalScore]:
    return {part.slug: _local(resolved, part) for part in resolved.parts}


def default_scorer() -> Callable[[Ratings], float | None]:
    """Return a function that scores ratings as of now, under the portal's default model and parameters."""
    context, params = Context(as_of=timezone.now().timestamp()), default_params().get(DEFAULT_MODEL)
    return lambda ratings: local_score(ratings, context, params=params).score


def _local(resolved: ResolvedQuery, part: CommunityPart) -> LocalScore:
    if part.slug in resolved.withheld:
        return LocalScore(
            reason=_("%s is left out: its terms do not allow showing it here.") % part.rules.community
        )
    if not part.weight:
        return LocalScore(reason=_("Its weight is 0."))
    if not part.accounts:
        return LocalScore(reason=_("This person shares no account in this community."))
    return local_score(part.ratings, resolved.context(part), **resolved.scoring)


def _community(
    resolved: ResolvedQuery, part: CommunityPart, local: LocalScore, share: float
) -> CommunityResult:
    return CommunityResult(
        slug=part.slug,
        name=part.rules.community.name,
        status="excluded" if not part.weight else "no_data" if local.score is None else "scored",
        reason=local.reason,
        stale=part.stale,
        synced_at=part.synced_at,
        weight=part.weight,
        share=share,
        score=local.score,
        interval=local.interval,
        count=local.count,
        probabilities=local.probabilities,
        excluded={**part.mapped.excluded(resolved.as_of.timestamp()), **local.excluded},
        set_aside=part.set_aside,
        details=local.details,
    )


def _why_no_data(resolved: ResolvedQuery, scores: Mapping[str, LocalScore]) -> str:
    reasons = [scores[part.slug].reason or "" for part in resolved.parts if part.weight and part.accounts]
    reasons += [scores[slug].reason or "" for slug in resolved.withheld]
    return " ".join(dict.fromkeys(reasons)) or _("Every community that this person shares has weight 0.")
