"""Loading and caching one ratee's ratings in one community, in the form that scoring needs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from aggregation.columns.account_row import AccountRow
from aggregation.columns.cache import VersionedCache
from aggregation.columns.mapped import MappedRatings, apply_rules, join_ratings
from aggregation.columns.packed import PackedColumns
from aggregation.columns.rules import CommunityRules
from aggregation.columns.standing import BLOCK, Blob, ids_in, standing_for
from aggregation.columns.store import AccountVersion, StoredPack, current_columns, tail_since
from aggregation.models import Standing
from aggregation.scoring import Ratings
from communities.db.prepared import execute, marks


@dataclass(frozen=True)
class RateeRatings:
    """A request to load one ratee's ratings in one community.

    If the ratee has several accounts there, their ratings are merged and scored together.
    """

    rules: CommunityRules
    accounts: Sequence[AccountRow]
    dimension: str | None

    @property
    def key(self) -> tuple[object, ...]:
        return self.rules.community.pk, self.dimension, *[account.id for account in self.accounts]


class _Entry(NamedTuple):
    accounts: Sequence[AccountRow]
    """The accounts, with the revisions that they had when this entry was cached."""
    last_id: int
    mapped: MappedRatings


_STORED = """
    SELECT p.account_id, p.revision, p.columns, s.older, s.recent
    FROM aggregation_pack p LEFT JOIN aggregation_standing s ON s.account_id = p.account_id
    WHERE p.account_id IN ({})
"""

_cache = VersionedCache[_Entry](2_000_000)


def load(selections: Sequence[RateeRatings]) -> list[MappedRatings]:
    """Load the ratings that each `RateeRatings` asks for, from the cache where possible.

    The number of SQL queries does not depend on how many are asked for.
    """
    cached = [_cached(selection) for selection in selections]
    made = _read([selection for selection, hit in zip(selections, cached, strict=True) if hit is None])
    return [hit or _keep(selection, next(made)) for selection, hit in zip(selections, cached, strict=True)]


def load_draft(selections: Sequence[RateeRatings]) -> list[MappedRatings]:
    """Load ratings without the cache, to preview a lookup table that has not been saved."""
    return [entry.mapped for entry in _read(selections)]


def load_each_account(rules: CommunityRules, accounts: Sequence[AccountVersion]) -> Iterator[MappedRatings]:
    """Yield the overall (not the detailed) ratings of each account, without using the cache.

    Accounts that belong to the same person are not merged.
    """
    columns, standing = _stored(accounts)
    for account in accounts:
        own = columns[account.id].rows["rater"] == account.key
        yield apply_rules(columns[account.id], rules, own).with_standing(standing.get(account.id, ()))


def _cached(selection: RateeRatings) -> MappedRatings | None:
    entry = _cache.get(selection.key, selection.rules.revision)
    if entry is None:
        return None
    for then, now in zip(entry.accounts, selection.accounts, strict=True):
        if then.revision != now.revision or then.standing != now.standing:
            grown = _grown(selection, entry)
            return grown and _keep(selection, grown)
    return entry.mapped


def _keep(selection: RateeRatings, entry: _Entry) -> MappedRatings:
    return _cache.put(selection.key, selection.rules.revision, entry, len(entry.mapped.ids)).mapped


def _read(selections: Sequence[RateeRatings]) -> Iterator[_Entry]:
    wanted = {a.id: _version(a) for selection in selections for a in selection.accounts}
    columns, standing = _stored(list(wanted.values()))
    for selection in selections:
        joined = PackedColumns.join([columns[account.id] for account in selection.accounts])
        blobs = chain.from_iterable(standing.get(account.id, ()) for account in selection.accounts)
        yield _Entry(selection.accounts, joined.last_id, _mapped(selection, joined).with_standing(blobs))


def _stored(accounts: Sequence[AccountVersion]) -> tuple[dict[int, PackedColumns], dict[int, list[Blob]]]:
    """Read each account's feedback as arrays, and the stored standing (credibility) of its raters."""
    ids = [account.id for account in accounts]
    rows = execute(_STORED.format(marks(ids)), ids) if ids else []
    packs = {pk: StoredPack(revision, PackedColumns.decode(blob)) for pk, revision, blob, *_ in rows}
    return current_columns(accounts, packs), {pk: blobs for pk, _, _, *blobs in rows}


def _grown(selection: RateeRatings, entry: _Entry) -> _Entry | None:
    """Bring a long cached history up to date by appending the new ratings.

    Return None if that is not possible, and the whole history has to be read again. With 300,000 ratings,
    appending makes the look-up after a new rating nine times as fast.
    """
    old, then, now = entry.mapped, entry.accounts[0], selection.accounts[0]
    if (
        len(old.ids) <= BLOCK
        or len(selection.accounts) > 1
        or selection.dimension
        or now.rewritten > then.revision
    ):
        return None
    tail = PackedColumns.join([])
    if now.revision != then.revision and not (
        tail := tail_since(_version(now), entry.last_id, then.revision)
    ):
        return None
    # The stored standing is in two parts. If the older is as it was, only the recent one is needed.
    recent = (
        Standing.objects.filter(pk=now.id, older_digest=then.older_standing or 0)
        .values_list("recent", flat=True)
        .first()
    )
    if recent is None:
        return None
    since = float(tail.rows["time"][0]) if tail else np.inf
    kept, new = int(old.ratings.time.searchsorted(since)), _mapped(selection, tail)
    ids = np.concatenate([old.ids[:kept], new.ids])
    [places] = np.nonzero(ids[: kept + 1] == ids_in(recent)[0])
    if not len(places):
        return None
    settled = places[0]
    standing = {
        name: np.concatenate([old.ratings.standing[name][:settled], column])
        for name, column in standing_for(ids[settled:], [recent]).items()
    }
    ratings = replace(old.ratings, standing={})
    if tail:
        ratings = join_ratings(ratings[:kept], new.ratings)
    left_out = {cause: times[times < since] for cause, times in old.left_out.items()}
    left_out |= {cause: np.append(left_out.get(cause, []), times) for cause, times in new.left_out.items()}
    mapped = MappedRatings(
        replace(ratings, standing=standing), ids, left_out, sorted({*old.dimensions, *new.dimensions})
    )
    return _Entry(selection.accounts, max(entry.last_id, tail.last_id), mapped)


def _mapped(selection: RateeRatings, columns: PackedColumns) -> MappedRatings:
    keys = np.array([account.key for account in selection.accounts], np.int64)
    own = (columns.rows["rater"] == keys[:, None]).any(axis=0)
    return apply_rules(columns, selection.rules, own, selection.dimension)


def _version(account: AccountRow) -> AccountVersion:
    return AccountVersion(account.id, account.key, account.revision, account.rewritten)


@dataclass(frozen=True)
class DetailedRatings(Mapping[str, Ratings]):
    """A ratee's detailed ratings by name, such as "delivery". Each is loaded when a model asks for it."""

    rules: CommunityRules
    accounts: Sequence[AccountRow]
    names: Sequence[str]

    def __getitem__(self, name: str) -> Ratings:
        if name not in self.names:
            raise KeyError(name)
        return load([RateeRatings(self.rules, self.accounts, name)])[0].ratings

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)
