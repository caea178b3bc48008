"""Loading what the forecast model needs of a community: its fitted coefficients and its latest ratings.

The community's background pass computes and stores both.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import msgspec
import numpy as np

from aggregation.columns.cache import VersionedCache
from aggregation.columns.standing import Blob
from aggregation.models import CommunityPass
from aggregation.scoring import Outcome, Ratings
from aggregation.scoring.ratings import COLUMNS

LATEST_NEEDED = 1_000
LATEST_KEPT = 2 * LATEST_NEEDED

_decode = msgspec.msgpack.Decoder(
    tuple[tuple[Outcome, ...], dict[str, tuple[str, bytes]], dict[str, bytes]]
).decode


def encode_latest(ratings: Ratings) -> bytes:
    columns = {
        name: (column.dtype.str, column.tobytes()) for name in COLUMNS for column in [getattr(ratings, name)]
    }
    standing = {name: np.asarray(column, "<f8").tobytes() for name, column in ratings.standing.items()}
    return msgspec.msgpack.encode((ratings.outcomes, columns, standing))


def decode_latest(blob: Blob) -> Ratings:
    outcomes, columns, standing = _decode(blob)
    return Ratings(
        outcomes,
        **{name: np.frombuffer(data, dtype) for name, (dtype, data) in columns.items()},
        standing={name: np.frombuffer(data, "<f8") for name, data in standing.items()},
    )


@dataclass(frozen=True)
class ForecastFit:
    community_id: int
    fitted: dict[str, Any] | None
    latest_field: str = "latest"

    @cached_property
    def _latest(self) -> Ratings | None:
        last = CommunityPass.objects.filter(pk=self.community_id)
        blob = last.values_list(self.latest_field, flat=True).first()
        return decode_latest(blob) if blob else None

    def latest(self, as_of: float) -> Ratings | None:
        """Return the community's latest ratings, which give the forecast its recent base rate.

        Only the last `LATEST_KEPT` are stored. Return None if none are stored, or if `as_of` is so long ago
        that too few of them precede it.
        """
        kept = self._latest
        enough = kept is not None and (len(kept) < LATEST_KEPT or len(kept.until(as_of)) >= LATEST_NEEDED)
        return kept if enough else None


_cache = VersionedCache[ForecastFit](1_000_000)


def forecast_fit_of(
    community_id: int, settings_revision: int, pass_revision: int | None, *, with_invited: bool = False
) -> ForecastFit:
    """Load the forecast model's coefficients for one community.

    `with_invited` asks for coefficients that were also fitted to invited members, who have not agreed yet.
    Only the community's managers may see results from those.
    """
    if with_invited:
        last = CommunityPass.objects.filter(pk=community_id)
        if fitted := last.values_list("fitted_with_invited", flat=True).first():
            return ForecastFit(community_id, fitted, "latest_with_invited")
    version = settings_revision, pass_revision
    if cached := _cache.get(community_id, version):
        return cached
    fitted = CommunityPass.objects.filter(pk=community_id).values_list("fitted", flat=True).first()
    return _cache.put(community_id, version, ForecastFit(community_id, fitted), LATEST_KEPT)
