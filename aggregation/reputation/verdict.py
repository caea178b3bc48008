"""Computing the verdict for a look-up, from a cached summary of the ratee's ratings in each community."""

from aggregation.columns.cache import VersionedCache
from aggregation.columns.mapped import MappedRatings
from aggregation.columns.ratee import RateeRatings, load
from aggregation.reputation.resolved import CommunityPart, ResolvedQuery
from aggregation.reputation.warnings import unscorable
from aggregation.scoring import Context, RecordSummary, Verdict, summarise_record, verdict_for
from aggregation.scoring.models.forecast.fits import fit_as_of
from aggregation.scoring.ratings import DAY
from aggregation.scoring.verdict.chance import forecast_day
from aggregation.scoring.verdict.pooling import pool
from aggregation.scoring.verdict.reasons import Counts

_summaries = VersionedCache[RecordSummary](2_000_000)


def verdict_of(resolved: ResolvedQuery) -> Verdict:
    summaries, weights, left_out = _records(resolved)
    as_of, amount = resolved.as_of.timestamp(), resolved.query.amount
    return verdict_for(summaries, weights, as_of=as_of, amount=amount, left_out=left_out)


def counts_of(resolved: ResolvedQuery) -> Counts:
    """Return how many ratings the verdict is based on, and how many of them had no complaint.

    A badge shows these counts, since it has no room for the verdict's reasons.
    """
    summaries, weights, _left_out = _records(resolved)
    return Counts.of(pool(summaries, weights))


def _records(resolved: ResolvedQuery) -> tuple[dict[str, RecordSummary | None], dict[str, float], int]:
    """Return a summary of the ratee's ratings and a weight for each community, and a count of unscored ones.

    The summaries always use the overall ratings and the community's own lookup table, even if the query asks
    for a detailed rating or gives its own numbers for outcomes.
    """
    query, as_of, parts = resolved.query, resolved.as_of.timestamp(), resolved.weighted_parts
    if query.dimension:
        overall = load([RateeRatings(part.rules, part.accounts, None) for part in parts])
    else:
        overall = [part.mapped for part in parts]
    summaries, weights, left_out = {}, {}, 0
    for part, mapped in zip(parts, overall, strict=True):
        summaries[part.slug], weights[part.slug] = _summary(part, mapped, as_of, query.role), part.weight
        left_out += sum(unscorable(mapped, part.set_aside, as_of).values())
    return summaries, weights, left_out


def _summary(
    part: CommunityPart, mapped: MappedRatings, as_of: float, role: str | None
) -> RecordSummary | None:
    ratings = mapped.ratings
    if not (count := int(ratings.time.searchsorted(as_of, "right"))):
        return None
    stored = part.forecast_fit
    fit = fit_as_of(stored.fitted, as_of)
    latest = stored.latest(as_of) if fit else None
    key = part.rules.community.pk, role, *[account.id for account in part.accounts]
    # The revisions that the columns are cached by, and all that a summary takes from `as_of` and the pass.
    version = (
        part.rules.revision,
        [(account.revision, account.standing) for account in part.accounts],
        count,
        fit,
        fit and (as_of // DAY, forecast_day(as_of, latest)),
    )
    if summary := _summaries.get(key, version):
        return summary
    context = Context(as_of=as_of, ratee=part.keys, fitted=stored.fitted, latest=latest)
    summary = summarise_record(ratings, context, role=role)
    return summary and _summaries.put(key, version, summary, summary.read)
