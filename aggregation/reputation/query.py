"""Parsing a query (see docs/api.md), with every check that needs no stored data."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from datetime import UTC, datetime
from typing import Any

from django.utils.translation import gettext as _

from aggregation.scoring import MODELS, Filters, InvalidParam
from aggregation.scoring.combine import COMBINE
from aggregation.scoring.language import gettext_noop
from aggregation.scoring.params import Choice, Flag, Number, parse, unknown_name
from aggregation.scoring.registry import DEFAULT_MODEL
from communities.feedback.records import MAX_VALUE, BadRecord, is_storable, parse_time
from communities.models.community import MAX_FIGURE, MAX_WEIGHT

MAX_RATEE = 320
MAX_COMMUNITIES = 200

MODEL = Choice(
    default=DEFAULT_MODEL,
    options={name: model.title for name, model in MODELS.items()},
    label=gettext_noop("Model"),
)
ROLE = Choice(
    default=None,
    options={"seller": gettext_noop("As a seller"), "buyer": gettext_noop("As a buyer")},
    label=gettext_noop("Role"),
    help=gettext_noop("Count only the deals in which this person had this side."),
)
WEIGHT = Number(
    default=None,
    low=0,
    high=MAX_WEIGHT,
    label=gettext_noop("Weight"),
    help=gettext_noop("0 leaves the community out."),
)
AMOUNT = Number(
    default=None,
    low=0,
    high=MAX_FIGURE,
    label=gettext_noop("Price of your deal"),
    help=gettext_noop("In the communities' currency."),
)
VALUE = Number(default=0, low=0, high=1, label=gettext_noop("Number"))
VERDICT = Flag(
    default=True, label=gettext_noop("Verdict"), help=gettext_noop("Whether the result has a verdict.")
)

_BAD_RATEE = gettext_noop(
    "must be an e-mail address or COMMUNITY:MEMBER-ID, as text of at most %(limit)d characters"
)
_BAD_DIMENSION = gettext_noop("must be a name, as text of at most %(limit)d characters")


class InvalidQuery(ValueError):
    """An error in a query. `field` is the path of the wrong value, such as `params.time_weight`."""

    def __init__(self, field: str, problem: str) -> None:
        # An unknown key is quoted, and it may be of any length and hold anything.
        self.field = field.encode(errors="replace").decode()[:300]
        self.problem = problem
        super().__init__(f"{self.field}: {problem}")


@dataclass(frozen=True)
class CommunityChoice:
    weight: float | None = None
    values: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Query:
    ratee: str
    model: str = DEFAULT_MODEL
    as_of: datetime | None = None
    communities: Mapping[str, CommunityChoice] = field(default_factory=dict)
    role: str | None = None
    dimension: str | None = None
    amount: float | None = None
    params: Mapping[str, Any] = field(default_factory=dict)
    filters: Mapping[str, Any] = field(default_factory=dict)
    combine: str = COMBINE.default
    verdict: bool = VERDICT.default


_KEYS = tuple(each.name for each in fields(Query))


@contextmanager
def within(prefix: str) -> Iterator[None]:
    """Put `prefix` before the name of the field in any error that the block raises."""
    try:
        yield
    except InvalidParam as error:
        raise InvalidQuery(prefix + error.name, error.problem) from None
    except InvalidQuery as error:
        raise InvalidQuery(prefix + error.field, error.problem) from None


def parse_query(data: object) -> Query:
    """Validate decoded JSON and return it as a `Query`, or raise InvalidQuery.

    The model's `params` are not checked here. `resolve` checks them after merging in the admin's defaults.
    """
    given = json_object(data, "query", _KEYS, prefix="")
    filters = json_object(given.get("filters"), "filters")
    with within("filters."):
        filters = vars(parse(Filters, filters))
    with within(""):
        model = MODEL.clean("model", given.get("model", DEFAULT_MODEL))
        role = ROLE.clean("role", given.get("role"))
        amount = AMOUNT.clean("amount", given.get("amount"))
        combine = COMBINE.clean("combine", given.get("combine", COMBINE.default))
        verdict = VERDICT.clean("verdict", given.get("verdict", VERDICT.default))
    communities = json_object(given.get("communities"), "communities")
    if len(communities) > MAX_COMMUNITIES:
        problem = _("may name at most %(most)d communities")
        raise InvalidQuery("communities", problem % {"most": MAX_COMMUNITIES})
    dimension = given.get("dimension")
    return Query(
        ratee=_text(given.get("ratee"), "ratee", MAX_RATEE, _BAD_RATEE),
        model=model,
        as_of=_moment(given.get("as_of")),
        communities={slug: _choice(choice, f"communities.{slug}") for slug, choice in communities.items()},
        role=role,
        amount=amount,
        dimension=None
        if dimension is None
        else _text(dimension, "dimension", MAX_VALUE, _BAD_DIMENSION).strip().lower(),
        params=json_object(given.get("params"), "params"),
        filters=filters,
        combine=combine,
        verdict=verdict,
    )


def json_object(
    data: object, path: str, keys: tuple[str, ...] | None = None, prefix: str | None = None
) -> dict[str, Any]:
    """Check that `data` is a JSON object and return it, or return {} for null.

    If `keys` is given, any other key raises InvalidQuery. `path` and `prefix` name the field in errors.
    """
    if data is None:
        return {}
    if not isinstance(data, dict):
        raise InvalidQuery(path, _("must be a JSON object"))
    for key in data:
        if keys is not None and key not in keys:
            with within(f"{path}." if prefix is None else prefix):
                raise unknown_name(key, keys)
    return data


def _choice(data: object, path: str) -> CommunityChoice:
    given = json_object(data, path, ("weight", "values"))
    values = json_object(given.get("values"), f"{path}.values")
    with within(f"{path}."):
        return CommunityChoice(
            WEIGHT.clean("weight", given.get("weight")),
            {name: VALUE.clean(f"values.{name}", value) for name, value in values.items()},
        )


def _text(value: object, path: str, limit: int, problem: str) -> str:
    if not isinstance(value, str) or not value.strip() or len(value) > limit or not is_storable(value):
        raise InvalidQuery(path, _(problem) % {"limit": limit})
    return value


def _moment(value: object) -> datetime | None:
    try:
        return None if value is None else datetime.fromtimestamp(parse_time(value), UTC)
    except BadRecord as error:
        raise InvalidQuery("as_of", error.cause) from None


class BadJson(ValueError):
    pass


def decode(text: str | bytes) -> Any:
    """Parse JSON text, or raise BadJson.

    NaN and Infinity are accepted here, so that the validation that follows can name the field that holds one.
    """
    try:
        return json.loads(text)
    except RecursionError:
        raise BadJson(_("The JSON is nested too deeply.")) from None
    except ValueError as error:
        raise BadJson(_("This is not valid JSON: %(cause)s.") % {"cause": error}) from None
