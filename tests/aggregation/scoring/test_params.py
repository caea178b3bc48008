import json
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass

import pytest

from aggregation.scoring import InvalidParam
from aggregation.scoring.params import Choice, Flag, Number, Text, Weights, declared, param, parse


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


@dataclass(frozen=True)
class Named:
    topic: str | None = param(Text(default=None, longest=5, label="Topic"))
    mix: Mapping[str, float] | None = param(Weights(default=None, high=9, most=2, longest=5, label="Mix"))


def test_text_and_weights_are_trimmed_and_survive_json():
    parsed = parse(Named, {"topic": " <b>é ", "mix": {"speed ": 2, "care": 0}})
    assert json.dumps(asdict(parsed)) == '{"topic": "<b>\\u00e9", "mix": {"care": 0.0, "speed": 2.0}}'
    assert parse(Named, json.loads(json.dumps(asdict(parsed)))) == parsed
    assert parse(Named, {"mix": {}}).mix == {}


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        *(("topic", value, "one line") for value in ("", " ", "longer", "a\nb", "\0", "\ud800", 5, ["a"])),
        *(("mix", value, "an object") for value in ("a=1", [["a", 1]], {"a": 1, "b": 1, "c": 1})),
        *(("mix", {key: 1}, "each name") for key in ("", "longer", "\0", 5)),
        *(("mix", {"a": value}, "weight of 'a'") for value in (-1, 10, math.nan, True, "1", None)),
        ("mix", {"a": 1, "a ": 2}, "twice"),
        ("mix", {"a": 0}, "above 0"),
    ],
    ids=ascii,
)
def test_bad_text_and_weights_are_refused_with_the_cause(name, value, cause):
    with pytest.raises(InvalidParam, match=f"^{name}: .*{cause}"):
        parse(Named, {name: value})


def test_the_schemas_of_text_and_weights_carry_their_limits():
    topic, mix = (each.schema() for each in declared(Named).values())
    assert (topic["type"], topic["maxLength"]) == (["string", "null"], 5)
    assert (mix["type"], mix["maxProperties"]) == (["object", "null"], 2)
    assert mix["additionalProperties"] == {"type": "number", "minimum": 0, "maximum": 9}
