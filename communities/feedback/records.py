"""Feedback records and members as a community sends them, and the checks on each field."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from typing import NoReturn, Self, TypeVar

from django.utils.translation import gettext as _

MAX_ID = 255
MAX_VALUE = 100
MAX_COMMENT = 20_000
MAX_DIMENSIONS = 50
MAX_TIME = 253_402_300_799  # The last second of the year 9999.
ROLES = ("seller", "buyer")
SCOPE = "~~"
OPTIONAL_FIELDS = (
    *("rater", "rater_reputation", "amount", "currency", "role", "dimensions", "comment"),
    *("email", "name"),
)

Fold = Callable[[str], str]
T = TypeVar("T")

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_ADDRESS = re.compile(r"[^@\s:]+@[^@\s:]+\.[^@\s:]+")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


class BadRecord(ValueError):
    """A field of a record is invalid. The message never quotes a rater's id."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(f"{field}: {cause}")
        self.field = field
        self.cause = cause


@dataclass(slots=True)
class Record:
    """One validated rating as a community sent it. `id` is None only for a file's row that has no id."""

    id: str | None
    ratee: str
    value: str
    time: float
    rater: str | None = None
    rater_reputation: float | None = None
    amount: float | None = None
    currency: str = ""
    role: str = ""
    dimensions: dict[str, str] | None = None
    comment: str = ""


@dataclass(slots=True)
class TrimmedRecord(Record):
    """A rating that is kept although some optional fields were invalid and were dropped.

    `faults` says which fields, and why.
    """

    faults: str = ""

    @classmethod
    def of(cls, record: Record, faults: list[BadRecord]) -> Self:
        return cls(**asdict(record), faults="; ".join(map(str, faults)))


@dataclass(slots=True)
class Retraction:
    """A request to remove the rating with this id.

    `ratee` is set where a file names one, since a file's ids may be unique only for each ratee.
    """

    id: str
    ratee: str | None = None


@dataclass(slots=True)
class Member:
    id: str
    consent: bool
    email: str = ""
    name: str = ""


def parse_record(item: object, *, need_id: bool = True) -> Record | Retraction:
    """Check one item of the feedback feed. Unknown fields are ignored.

    This runs for every rating, so absent fields are skipped inline, which saves a function call each.
    """
    if not isinstance(item, (dict, Mapping)):
        raise BadRecord("record", _("must be an object"))
    if (retracted := item.get("retracted")) is not None:
        if not isinstance(retracted, bool):
            raise BadRecord("retracted", _("must be true or false"))
        if retracted:
            return Retraction(
                _text(item.get("id"), "id", MAX_ID) or _missing("id"), readable_id(item, "ratee")
            )
    record = Record(
        _text(item.get("id"), "id", MAX_ID) or (_missing("id") if need_id else None),
        _text(item.get("ratee"), "ratee", MAX_ID, member_id) or _missing("ratee"),
        _text(item.get("value"), "value", MAX_VALUE) or _missing("value"),
        parse_time(item.get("time")),
        _text(item.get("rater"), "rater", MAX_ID, member_id) or None,
    )
    if "rater_reputation" in item:
        record.rater_reputation = _number(item["rater_reputation"], "rater_reputation")
    if "amount" in item:
        record.amount = amount = _number(item["amount"], "amount")
        if amount is not None and amount < 0:
            raise BadRecord("amount", _("must not be negative, but is %g") % amount)
    if "currency" in item:
        record.currency = _text(item["currency"], "currency", 10, str.upper)
    if "role" in item:
        record.role = _text(item["role"], "role", MAX_VALUE).lower()
        if record.role and record.role not in ROLES:
            raise BadRecord("role", _("must be seller or buyer, not %r") % record.role)
    if "dimensions" in item:
        record.dimensions = _dimensions(item["dimensions"])
    if "comment" in item:
        record.comment = _text(item["comment"], "comment", MAX_COMMENT)
    return record


def parse_member(item: object) -> Member:
    """Validate one item of the members feed, and return it as a `Member`.

    A refusal (`consent: false`) needs only a valid id: its other fields are not checked.
    """
    if not isinstance(item, Mapping):
        raise BadRecord("member", _("must be an object"))
    id_ = _text(item.get("id"), "id", MAX_ID, member_id) or _missing("id")
    if item.get("consent") is False:
        return Member(id_, consent=False)
    if item.get("consent") is not True:
        raise BadRecord("consent", _("must be true or false"))
    email = _text(item.get("email"), "email", MAX_ID, str.lower)
    if email and not is_address(email):
        raise BadRecord("email", _("is not an e-mail address"))
    return Member(id_, consent=True, email=email, name=_text(item.get("name"), "name", MAX_ID))


def leniently(parse: Callable[[object], T], item: object) -> tuple[T, list[BadRecord]]:
    """Parse a feed item with `parse`, dropping any optional field that is invalid.

    Returns the parsed result, and the error for each dropped field.
    """
    faults: list[BadRecord] = []
    while True:
        try:
            return parse(item), faults
        except BadRecord as error:
            if error.field not in OPTIONAL_FIELDS or not isinstance(item, Mapping):
                raise
            faults.append(error.with_traceback(None))
            item = {name: value for name, value in item.items() if name != error.field}


def readable_id(item: object, field: str = "id") -> str | None:
    """Return the "id", "ratee" or "rater" field of a raw feed item, or None if it is missing or invalid.

    This works even if the rest of the item is invalid.
    """
    try:
        text = _text(item.get(field), field, MAX_ID) if isinstance(item, Mapping) else ""
    except BadRecord:
        return None
    return member_id(text) if text and field != "id" else text or None


def scoped_id(id_: str, account_id: int, detail: str = "") -> str:
    """Build a unique id for a file's rating whose own id is already taken by another rating."""
    return f"{id_[:200]}{SCOPE}{account_id}{detail and '.'}{detail}"


def is_address(text: str) -> bool:
    return "@" in text and _ADDRESS.fullmatch(text) is not None


def is_storable(text: str) -> bool:
    """Whether the database can store this text: it has no NUL, and no half of a surrogate pair."""
    return _UNSTORABLE.search(text) is None


def member_id(text: str) -> str:
    """Normalise a member id: an e-mail address is put in lower case, and any other id is kept exactly."""
    return text.lower() if "@" in text and is_address(text) else text


_KEEP_PLAIN = (None, member_id)


def as_number(text: str) -> float | None:
    """The finite number that `text` spells in plain notation, if any."""
    if _NUMBER.fullmatch(text) and math.isfinite(number := float(text)):
        return number
    return None


def canonical(value: str) -> str:
    """Normalise a rating's value for comparison.

    `+1`, `1` and `1.0` become equal, as do `Good` and `good`.
    """
    value = value.strip()
    number = as_number(value)
    return value.casefold() if number is None else f"{number + 0.0:.15g}"


def parse_time(raw: object) -> float:
    """Convert an RFC 3339 timestamp or a number of Unix seconds to Unix seconds, or raise BadRecord."""
    if isinstance(raw, (int, float)) and not isinstance(raw, bool) and 0 <= raw <= MAX_TIME:
        return float(raw)
    text = _text(raw, "time", MAX_VALUE) or _missing("time")
    seconds = as_number(text)
    if seconds is None:
        try:
            moment = datetime.fromisoformat(text.upper())
        except ValueError:
            raise BadRecord("time", _("%r is neither RFC 3339 nor Unix seconds") % text) from None
        if moment.tzinfo is None:
            raise BadRecord("time", _("%r has no time zone; end it with Z or an offset") % text)
        seconds = (moment - datetime.fromtimestamp(0, UTC)).total_seconds()
    if not 0 <= seconds <= MAX_TIME:
        raise BadRecord("time", _("%r is not between 1970 and 9999; Unix times are in seconds") % text)
    return seconds


def _text(raw: object, field: str, limit: int, fold: Fold | None = None) -> str:
    """Return a field's raw value as trimmed text, or raise BadRecord.

    `fold` is an optional function that changes the letter case. That can make the text longer, so the length
    `limit` is checked afterwards.
    """
    if raw is None:
        return ""
    if type(raw) is str and raw.isalnum() and len(raw) <= limit and fold in _KEEP_PLAIN:
        return raw  # Most ids and values, which need no trimming and no further check.
    if isinstance(raw, str):
        text = fold(raw.strip()) if fold else raw.strip()
    elif isinstance(raw, bool) or not isinstance(raw, (int, float)):
        raise BadRecord(field, _("must be text or a number"))
    elif isinstance(raw, int):
        text = str(raw)
    elif math.isfinite(raw):
        text = repr(raw).removesuffix(".0")
    else:
        raise BadRecord(field, _("must be a finite number"))
    if len(text) > limit:
        raise BadRecord(field, _("is longer than %s characters") % f"{limit:,}")
    if not text.isprintable() and not is_storable(text):
        raise BadRecord(field, _("holds a NUL or a broken Unicode character"))
    return text


def _missing(field: str) -> NoReturn:
    raise BadRecord(field, _("is missing"))


def _number(raw: object, field: str) -> float | None:
    if raw is None or (isinstance(raw, float) and math.isfinite(raw)):
        return raw
    text = _text(raw, field, MAX_VALUE)
    if not text:
        return None
    number = as_number(text)
    if number is None:
        raise BadRecord(field, _("%r is not a finite number") % text)
    return number


def _dimensions(raw: object) -> dict[str, str] | None:
    if raw is None:
        return None
    if not isinstance(raw, Mapping) or len(raw) > MAX_DIMENSIONS:
        raise BadRecord("dimensions", _("must be an object of at most %d detailed ratings") % MAX_DIMENSIONS)
    ratings = {
        _text(name, "dimensions", MAX_VALUE, str.lower): _text(value, "dimensions", MAX_VALUE)
        for name, value in raw.items()
    }
    if "" in ratings:
        raise BadRecord("dimensions", _("has a rating without a name"))
    return {name: value for name, value in ratings.items() if value} or None
