import pytest

from communities.lookup_tables.matching import OutcomeMatcher
from communities.lookup_tables.scales import parse_scale
from communities.models import Outcome


def number(table, value):
    """The number on 0..1 that a raw value scores, or None."""
    matcher = OutcomeMatcher(parse_scale(table) if isinstance(table, str) else table)
    index = matcher.index(value)
    outcome = matcher.between(value) if index is None else matcher.outcomes[index]
    assert matcher.knows(value) == (outcome is not None)
    return outcome and outcome.value


@pytest.mark.parametrize(
    ("scale", "value", "expected"),
    [
        ("stars", "4.5", 3.5 / 4),
        ("stars", "1.5", 0.5 / 4),
        ("1..10", "8,3", 7.3 / 9),
        ("-10..10", "-2.5", 7.5 / 20),
        ("stars", "FIVE", 1),
        ("stars", "TWO_STARS", 0.25),
        ("stars", "★★★½☆", 2.5 / 4),
        ("stars", "Rated 4 out of 5 stars", 0.75),
        ("stars", "4,0 von 5 Sternen", 0.75),
        ("thumbs", "Recommended", 1),
        ("thumbs", "Not Recommended", 0),
        ("thumbs", "TRUE", 1),
        ("thumbs", "false", 0),
        ("thumbs", "1", 1),
        ("thumbs", "0", 0),
        ("0..1", "true", 1),
        ("ebay", "0", 0.5),
        ("ebay", "Positive feedback rating", 1),
        ("ebay", "Neutral feedback rating", 0.5),
        ("ebay", "Negative feedback", 0),
    ],
)
def test_a_usual_spelling_scores_by_its_place(scale, value, expected):
    assert number(scale, value) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("scale", "value"),
    [
        *[("stars", value) for value in ("0.5", "5.5", "0", "SIX", "Superb", "true", "Rated 4 out of 10")],
        *[("thumbs", value) for value in ("0.5", "2", "neutral", "one star")],
        ("ebay", "0.5"),
        ("1..2", "0"),
    ],
)
def test_anything_else_is_left_to_the_admin(scale, value):
    assert number(scale, value) is None


def test_what_the_admin_has_mapped_comes_first():
    table = [
        Outcome(name="5", value=1, spellings="4.5"),
        Outcome(name="4", value=0.9, spellings="FIVE"),
        Outcome(name="2", value=0.1),
        Outcome(name="poor", value=0, low=2.1, high=2.9),
    ]
    values = ["4.5", "4,5", "five", "2.5", "4.25", "3"]
    assert [number(table, value) for value in values] == [1, 1, 0.9, 0, pytest.approx(0.925), None]


def test_zero_is_not_negative_where_the_admin_removed_neutral():
    assert number(parse_scale("ebay")[::2], "0") is None


def test_the_middle_of_a_scale_is_neutral():
    matcher = OutcomeMatcher(parse_scale("1..10"))
    assert [matcher.between(value).polarity for value in ("5.4", "5.5", "5.6")] == [-1, 0, 1]
