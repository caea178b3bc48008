"""A community's settings in the form that scoring needs, read once for each revision of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aggregation.columns.cache import VersionedCache
from aggregation.scoring import Outcome
from aggregation.scoring.ratings import Floats
from communities.lookup_tables.matching import OutcomeMatcher
from communities.lookup_tables.scales import polarity_of
from communities.models import Community, LookupTable


class ScoringTable(OutcomeMatcher):
    @cached_property
    def scored(self) -> tuple[Outcome, ...]:
        return tuple(
            Outcome(row.name, row.value, polarity_of(row.value) if row.polarity is None else row.polarity)
            for row in self.outcomes
        )

    def outcome(self, value: str) -> Outcome | None:
        """One of `scored`, or an outcome of its own for a value between two of them, such as 4.5 stars."""
        if (index := self.index(value)) is not None:
            return self.scored[index]
        row = self.between(value)
        return row and Outcome(row.name, row.value, row.polarity)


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
        """Reported reputations on 0..1. One beyond the community's range counts as the nearer end."""
        low, high = self.community.reputation_low, self.community.reputation_high
        above = np.clip(reputation, low, high) - low
        if self.community.reputation_mapping == Community.Mapping.LOG:
            return np.log1p(above) / np.log1p(high - low)
        return above / (high - low)


_cache = VersionedCache[CommunityRules](100_000)


def rules_of(community_id: int, settings_revision: int) -> CommunityRules:
    if rules := _cache.get(community_id, settings_revision):
        return rules
    community = Community.objects.prefetch_related("tables__outcomes", "deal_sizes").get(pk=community_id)
    tables = {table.kind: ScoringTable(table.outcomes.all()) for table in community.tables.all()}
    overall = tables.get(LookupTable.Kind.OVERALL, ScoringTable([]))
    gammas = {size.currency: size.gamma for size in community.deal_sizes.all()}
    rules = CommunityRules(
        community, settings_revision, overall, tables.get(LookupTable.Kind.DETAILED, overall), gammas
    )
    return _cache.put(community_id, settings_revision, rules)
