"""A community's lookup tables and settings in the form that scoring needs, cached until they change."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from aggregation.columns.cache import VersionedCache
from aggregation.scoring import Outcome
from aggregation.scoring.ratings import Floats
from communities import models
from communities.lookup_tables.periods import periods
from communities.lookup_tables.scales import polarity_of
from communities.models import Community, LookupTable


class ScoringTable:
    """A community's lookup table, which maps a raw rating value to the scoring library's `Outcome`."""

    def __init__(self, rows: Iterable[models.Outcome], time_zone: str = "UTC") -> None:
        self.periods = periods(rows, time_zone)
        self.scored = tuple(_scored(row) for period in self.periods for row in period.rows)
        self.outcome = lru_cache(maxsize=4096)(self._outcome)

    def _outcome(self, value: str, time: float) -> Outcome | None:
        """Return the outcome that a raw rating value meant at `time`, or None if the table has none.

        A value between two of the table's rows, such as 4.5 stars, gets an outcome of its own.
        """
        period = next(period for period in self.periods if time < period.end)
        if (index := period.matcher.index(value)) is not None:
            return _scored(period.rows[index])
        row = period.matcher.between(value)
        return Outcome(period.rows[0].dated(row.name), row.value, row.polarity) if row else None

    def named(self, name: str) -> Outcome | None:
        """Find the outcome that a query refers to as `name`, or return None.

        An outcome that applies only from a certain date needs its exact name. Any other is also found by each
        spelling that the table lists for it.
        """
        index = self.periods[0].matcher.index(name)
        by_spelling = None if index is None else self.scored[index]
        return next((each for each in self.scored if each.name == name), by_spelling)


def _scored(row: models.Outcome) -> Outcome:
    return Outcome(str(row), row.value, polarity_of(row.value) if row.polarity is None else row.polarity)


@dataclass(frozen=True)
class CommunityRules:
    community: Community
    revision: int
    overall: ScoringTable
    detailed: ScoringTable
    gammas: dict[str, float]

    def table(self, dimension: str | None) -> ScoringTable:
        return self.detailed if dimension else self.overall

    def gamma(self, currency: str) -> float:
        return self.gammas.get(currency, self.community.gamma)

    def credibility(self, reputation: Floats) -> Floats:
        """Scale raters' reputations, as the community reports them, to a credibility from 0 to 1.

        A reputation outside the range in the community's settings is clipped to that range first.
        """
        low, high = self.community.reputation_low, self.community.reputation_high
        above = np.minimum(np.maximum(reputation, low), high) - low
        if self.community.reputation_mapping == Community.Mapping.LOG:
            return np.log1p(above) / np.log1p(high - low)
        return above / (high - low)


_cache = VersionedCache[CommunityRules](100_000)


def rules_of(community_id: int, settings_revision: int) -> CommunityRules:
    if rules := _cache.get(community_id, settings_revision):
        return rules
    community = Community.objects.prefetch_related("tables__outcomes", "deal_sizes").get(pk=community_id)
    tables = {
        table.kind: ScoringTable(table.outcomes.all(), community.time_zone)
        for table in community.tables.all()
    }
    overall = tables.get(LookupTable.Kind.OVERALL, ScoringTable([]))
    gammas = {size.currency: size.gamma for size in community.deal_sizes.all()}
    rules = CommunityRules(
        community, settings_revision, overall, tables.get(LookupTable.Kind.DETAILED, overall), gammas
    )
    return _cache.put(community_id, settings_revision, rules)
