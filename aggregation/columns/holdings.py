"""One ratee's ratings in one community, ready to score."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from aggregation.columns.cache import VersionedCache
from aggregation.columns.mapped import Mapped, apply_rules
from aggregation.columns.packed import Columns
from aggregation.columns.rules import Rules
from aggregation.columns.store import Version, current_columns
from aggregation.directory import AccountRow
from aggregation.models import Standing
from aggregation.scoring import Ratings

_cache = VersionedCache[Mapped](2_000_000)


@dataclass(frozen=True)
class Holding:
    """A ratee may have several accounts in one community, or none. They are scored as one."""

    rules: Rules
    accounts: Sequence[AccountRow]
    dimension: str | None

    @property
    def key(self) -> tuple[object, ...]:
        return self.rules.community.pk, self.dimension, *(account.id for account in self.accounts)

    @property
    def version(self) -> tuple[object, ...]:
        return self.rules.revision, *((account.revision, account.standing) for account in self.accounts)


def load(holdings: Sequence[Holding], *, cached: bool = True) -> list[Mapped]:
    """The ratings of each holding, in as many SQL queries for many as for one."""
    hits = [_cache.get(holding.key, holding.version) if cached else None for holding in holdings]
    wanted = {a.id: a for h, hit in zip(holdings, hits, strict=True) if hit is None for a in h.accounts}
    columns = (
        current_columns([Version(a.id, a.key, a.revision, a.rewritten) for a in wanted.values()])
        if wanted
        else {}
    )
    standing = dict(Standing.objects.filter(pk__in=wanted).values_list("pk", "columns")) if wanted else {}

    def make(holding: Holding) -> Mapped:
        joined = Columns.join([columns[account.id] for account in holding.accounts])
        own = np.isin(joined.rows["rater"], [account.key for account in holding.accounts])
        blobs = [standing[account.id] for account in holding.accounts if account.id in standing]
        mapped = apply_rules(joined, holding.rules, own, holding.dimension).with_standing(blobs)
        return _cache.put(holding.key, holding.version, mapped, len(joined)) if cached else mapped

    return [hit or make(holding) for holding, hit in zip(holdings, hits, strict=True)]


@dataclass(frozen=True)
class DetailedRatings(Mapping[str, Ratings]):
    """A ratee's detailed ratings by dimension, each loaded when a model asks for it."""

    rules: Rules
    accounts: Sequence[AccountRow]
    names: Sequence[str]

    def __getitem__(self, name: str) -> Ratings:
        if name not in self.names:
            raise KeyError(name)
        return load([Holding(self.rules, self.accounts, name)])[0].ratings

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)
