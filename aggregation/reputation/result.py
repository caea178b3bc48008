"""The result of a query, as docs/api.md describes it. The OpenAPI schema is made from these classes."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, Literal

from msgspec import UNSET, Struct, UnsetType

from aggregation.scoring import ScoreWarning, Verdict
from aggregation.scoring.language import gettext_noop

NOT_FOUND = gettext_noop("No ratee with this identifier shares their reputation here.")


class CommunityResult(Struct, kw_only=True):
    """A ratee's reputation in one community.

    `stale` means that the last fetch of ratings from the community failed or is overdue. `excluded` counts
    the stored ratings that were left out, by cause. `set_aside` counts the incoming ratings that were
    rejected and not stored.
    """

    slug: str
    name: str
    status: Literal["scored", "no_data", "excluded"]
    reason: str | None
    stale: bool
    synced_at: datetime | None
    weight: float
    share: float
    score: float | None
    interval: tuple[float, float] | None
    count: int
    probabilities: Mapping[str, float]
    excluded: Mapping[str, int]
    set_aside: int
    details: Mapping[str, Any]


class Result(Struct, kw_only=True):
    """A ratee's reputation over all the communities that they share, with the details for each.

    The score is based only on the communities in `covers`, since a ratee chooses what to share. `withheld`
    names the communities that the ratee shares but that may not be shown outside the portal.
    """

    ratee: str
    model: str
    model_version: int
    as_of: datetime
    status: Literal["scored", "no_data"]
    reason: str | None
    score: float | None
    interval: tuple[float, float] | None
    count: int
    verdict: Verdict | UnsetType = UNSET
    covers: list[str]
    withheld: list[str]
    warnings: list[ScoreWarning]
    communities: list[CommunityResult]
    query: Any
