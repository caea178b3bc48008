"""The parameters of models and filters, each declared once as a dataclass field.

Validation, the web forms and the API schema are all derived from those declarations.
"""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any, TypeGuard, TypeVar

from aggregation.scoring.language import gettext

P = TypeVar("P")

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff]")


class InvalidParam(ValueError):
    """Raised for an invalid parameter value. `name` is the parameter, and `problem` says what is wrong."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"{name}: {problem}")
        self.name = name
        self.problem = problem


def not_one_of(name: str, values: Collection[str]) -> InvalidParam:
    return InvalidParam(name, gettext("must be one of %(values)s") % {"values": ", ".join(values)})


def unknown_name(name: str, known: Collection[str]) -> InvalidParam:
    if not known:
        return InvalidParam(name, gettext("is unknown here; the known names are: none"))
    problem = gettext("is unknown here; the known names are: %(names)s")
    return InvalidParam(name, problem % {"names": ", ".join(known)})


@dataclass(frozen=True, kw_only=True)
class Param(ABC):
    """Base class for declaring a parameter of a model or filter: its default, its label and its validation.

    A parameter whose default is None is optional: it also accepts None, which turns its feature off.
    """

    default: Any
    label: str
    help: str = ""
    """The help text in forms and the API schema. Mark both it and `label` with `gettext_noop`."""

    def clean(self, name: str, value: object) -> Any:
        if value is None and self.default is None:
            return None
        return self._clean(name, value)

    def schema(self) -> dict[str, Any]:
        """Return this parameter's JSON Schema."""
        schema = self._schema()
        schema.update(default=self.default, title=gettext(self.label), description=gettext(self.help))
        if self.default is None:
            schema["type"] = [schema["type"], "null"]
            if "enum" in schema:
                schema["enum"].append(None)
        return schema

    @abstractmethod
    def _clean(self, name: str, value: object) -> Any: ...

    @abstractmethod
    def _schema(self) -> dict[str, Any]: ...


@dataclass(frozen=True, kw_only=True)
class Number(Param):
    low: float
    high: float
    whole: bool = False

    def _clean(self, name: str, value: object) -> float:
        # NaN fails the comparison, and the bounds keep infinities out.
        if (
            isinstance(value, bool)
            or not isinstance(value, int | float)
            or not self.low <= value <= self.high
            or (self.whole and value != math.floor(value))
        ):
            problem = (
                gettext("must be a whole number from %(low).15g to %(high).15g")
                if self.whole
                else gettext("must be a number from %(low).15g to %(high).15g")
            )
            raise InvalidParam(name, problem % {"low": self.low, "high": self.high})
        return int(value) if self.whole else float(value)

    def _schema(self) -> dict[str, Any]:
        return {"type": "integer" if self.whole else "number", "minimum": self.low, "maximum": self.high}


@dataclass(frozen=True, kw_only=True)
class Choice(Param):
    options: Mapping[str, str]
    """Each value, with the words that a form shows for it."""

    def _clean(self, name: str, value: object) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise not_one_of(name, self.options)
        return value

    def _schema(self) -> dict[str, Any]:
        return {"type": "string", "enum": list(self.options)}


@dataclass(frozen=True, kw_only=True)
class Flag(Param):
    def _clean(self, name: str, value: object) -> bool:
        if not isinstance(value, bool):
            raise InvalidParam(name, gettext("must be true or false"))
        return value

    def _schema(self) -> dict[str, Any]:
        return {"type": "boolean"}


@dataclass(frozen=True, kw_only=True)
class Text(Param):
    """A parameter that takes one line of text. Surrounding whitespace is stripped."""

    longest: int = 100

    def _clean(self, name: str, value: object) -> str:
        if not _is_line(value, self.longest):
            problem = gettext("must be one line of text, of 1 to %(longest)d characters")
            raise InvalidParam(name, problem % {"longest": self.longest})
        return value.strip()

    def _schema(self) -> dict[str, Any]:
        return {"type": "string", "minLength": 1, "maxLength": self.longest}


@dataclass(frozen=True, kw_only=True)
class Weights(Param):
    """A parameter that takes a JSON object of names and weights, and yields a dict sorted by name."""

    high: float = 1000
    most: int = 50
    longest: int = 100
    """The most characters that a name may have."""

    def _clean(self, name: str, value: object) -> dict[str, float]:
        if not isinstance(value, Mapping) or len(value) > self.most:
            problem = gettext("must be an object of at most %(most)d names, each with a number")
            raise InvalidParam(name, problem % {"most": self.most})
        weights: dict[str, float] = {}
        for key, weight in value.items():
            if not _is_line(key, self.longest):
                problem = gettext("each name must be one line of 1 to %(longest)d characters")
                raise InvalidParam(name, problem % {"longest": self.longest})
            if (key := key.strip()) in weights:
                raise InvalidParam(name, gettext("names %(name)s twice") % {"name": repr(key)})
            try:
                weights[key] = self._weight().clean(name, weight)
            except InvalidParam:
                problem = gettext("the weight of %(name)s must be a number from 0 to %(high).15g")
                raise InvalidParam(name, problem % {"name": repr(key), "high": self.high}) from None
        if weights and not any(weights.values()):
            raise InvalidParam(name, gettext("needs at least one weight above 0"))
        return dict(sorted(weights.items()))

    def _schema(self) -> dict[str, Any]:
        return {
            "type": "object",
            "maxProperties": self.most,
            "propertyNames": {"minLength": 1, "maxLength": self.longest},
            "additionalProperties": self._weight()._schema(),
        }

    def _weight(self) -> Number:
        return Number(default=0, low=0, high=self.high, label=self.label)


def _is_line(value: object, longest: int) -> TypeGuard[str]:
    return isinstance(value, str) and 0 < len(value.strip()) <= longest and not _UNPRINTABLE.search(value)


def param(declaration: Param) -> Any:
    """Make a dataclass field for a parameter, as in `depth: int = param(Number(default=4, ...))`.

    The field takes its default from `declaration`, and keeps `declaration` in its metadata for `parse`.
    """
    return field(default=declaration.default, metadata={"param": declaration})


@cache
def declared(params: type) -> Mapping[str, Param]:
    return {each.name: each.metadata["param"] for each in fields(params)}


def parse(params: type[P], given: Mapping[str, object]) -> P:
    """Validate `given` and return it as an instance of `params`, with defaults filled in.

    A rule that spans several parameters belongs in that class's `__post_init__`.
    """
    known = declared(params)  # type: ignore[arg-type]
    if unknown := [name for name in given if name not in known]:
        raise unknown_name(unknown[0], known)
    changed = [name for name, value in given.items() if value is not known[name].default]
    return params(**{name: known[name].clean(name, given[name]) for name in changed})


@dataclass(frozen=True)
class NoParams:
    """The parameter class of a model that has no parameters."""
