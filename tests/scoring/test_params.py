import math
from dataclasses import dataclass

import pytest

from aggregation.scoring import InvalidParam
from aggregation.scoring.params import Choice, Flag, Number, declared, param, parse


@dataclass(frozen=True)
class Sample:
    share: float = param(Number(default=0.5, low=0, high=1, label="Share"))
    steps: int | None = param(Number(default=None, low=1, high=9, whole=True, label="Steps"))
    rule: str | None = param(Choice(default=None, options={"soft": "Soft"}, label="Rule"))
    loud: bool = param(Flag(default=True, label="Loud"))


def test_defaults_are_filled_in_and_zero_is_a_value():
    assert parse(Sample, {"share": 0, "rule": None}) == Sample(0.0, None, None, True)


def test_a_whole_number_may_come_as_a_float():
    assert repr(parse(Sample, {"steps": 3.0}).steps) == "3"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("share", value) for value in (-0.1, 1.1, math.nan, math.inf, 10**400, True, "0.5", None, [1])),
        ("steps", 2.5),
        ("rule", "hard"),
        ("rule", ["soft"]),
        ("loud", 1),
        ("colour", "red"),
    ],
    ids=lambda value: repr(value)[:12],
)
def test_a_bad_value_is_refused_by_name(name, value):
    with pytest.raises(InvalidParam) as refusal:
        parse(Sample, {name: value})
    assert refusal.value.name == name


def test_the_schema_allows_null_only_where_that_is_the_default():
    schemas = {name: each.schema() for name, each in declared(Sample).items()}
    assert [each["type"] for each in schemas.values()] == [
        "number",
        ["integer", "null"],
        ["string", "null"],
        "boolean",
    ]
    assert (schemas["steps"]["minimum"], schemas["steps"]["maximum"]) == (1, 9)
    assert schemas["rule"]["enum"] == ["soft", None]
