import pytest

from aggregation.scoring import local_score
from tests.aggregation.scoring.records import NEGATIVE, NEUTRAL, POSITIVE, after, columns, series


def score(model, outcomes):
    records = series(outcomes)
    return local_score(columns(records), after(records), model=model).score


@pytest.mark.parametrize(
    ("model", "expected"), [("mean", 3.5 / 5), ("percent_positive", 3 / 4), ("beta", 4 / 6)]
)
def test_three_positives_a_neutral_and_a_negative(model, expected):
    assert score(model, [POSITIVE, NEUTRAL, POSITIVE, NEGATIVE, POSITIVE]) == pytest.approx(expected)


@pytest.mark.parametrize(("model", "expected"), [("mean", 0.5), ("percent_positive", None), ("beta", 0.5)])
def test_only_neutral_ratings(model, expected):
    assert score(model, [NEUTRAL, NEUTRAL]) == expected
