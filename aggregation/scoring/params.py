"""Parameters, declared once as dataclass fields. Validation, forms and the API schema all read from here."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any, TypeVar

P = TypeVar("P")


class InvalidParam(ValueError):
    """A value that cannot be used. `name` says which, and `problem` why."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"{name}: {problem}")
        self.name = name
        self.problem = problem


@dataclass(frozen=True, kw_only=True)
class Param(ABC):
    """A parameter whose default is None may also be given as None, which turns it off."""

    default: Any
    label: str
    help: str = ""

    def clean(self, name: str, value: object) -> Any:
        if value is None and self.default is None:
            return None
        return self._clean(name, value)

    def schema(self) -> dict[str, Any]:
        """This parameter in JSON Schema."""
        schema = self._schema()
        schema.update(default=self.default, title=self.label, description=self.help)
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
            kind = "a whole number" if self.whole else "a number"
            raise InvalidParam(name, f"must be {kind} from {self.low:.15g} to {self.high:.15g}")
        return int(value) if self.whole else float(value)

    def _schema(self) -> dict[str, Any]:
        return {"type": "integer" if self.whole else "number", "minimum": self.low, "maximum": self.high}


@dataclass(frozen=True, kw_only=True)
class Choice(Param):
    options: Mapping[str, str]
    """Each value, with the words that a form shows for it."""

    def _clean(self, name: str, value: object) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise InvalidParam(name, f"must be one of {', '.join(self.options)}")
        return value

    def _schema(self) -> dict[str, Any]:
        return {"type": "string", "enum": list(self.options)}


@dataclass(frozen=True, kw_only=True)
class Flag(Param):
    def _clean(self, name: str, value: object) -> bool:
        if not isinstance(value, bool):
            raise InvalidParam(name, "must be true or false")
        return value

    def _schema(self) -> dict[str, Any]:
        return {"type": "boolean"}


def param(declaration: Param) -> Any:
    """A dataclass field that carries its declaration."""
    return field(default=declaration.default, metadata={"param": declaration})


@cache
def declared(params: type) -> Mapping[str, Param]:
    return {each.name: each.metadata["param"] for each in fields(params)}


def parse(params: type[P], given: Mapping[str, object]) -> P:
    """Check `given` and fill in the defaults. A rule that spans parameters belongs in `__post_init__`."""
    known = declared(params)  # type: ignore[arg-type]
    for name in given:
        if name not in known:
            raise InvalidParam(name, f"is unknown here; the known names are: {', '.join(known) or 'none'}")
    return params(**{name: known[name].clean(name, value) for name, value in given.items()})


@dataclass(frozen=True)
class NoParams:
    """For a model that has nothing to set."""
