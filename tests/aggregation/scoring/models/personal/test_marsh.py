import pytest
from pytest import approx

from tests.aggregation.scoring.models.personal.asking import RATEE, ask, figures, mine


@pytest.mark.parametrize(
    ("disposition", "general"), [("optimist", 1), ("realist", 1 / 3), ("pessimist", -0.5)]
)
def test_the_disposition_picks_among_the_viewers_own_ratings(disposition, general):
    result = ask(
        "marsh", [*mine(5, 2, 4), (1, RATEE, 1)], disposition=disposition, utility=0.8, importance=0.5
    )
    assert result.score == approx((0.8 * 0.5 * general + 1) / 2)


@pytest.mark.parametrize(
    ("risk", "cooperate", "advice"), [(0.625, True, "Go ahead"), (0.7, False, "Hold back")]
)
def test_the_threshold_must_be_reached(risk, cooperate, advice):
    # Four stars: general trust 0.5 and competence 0.75, so T = 0.4 * 0.5, which a risk of 0.625 just needs.
    result = ask("marsh", mine(4), risk=risk, importance=0.4)
    assert figures(result, "threshold", "cooperate") == (approx(risk / (0.75 + 0.5) * 0.4), cooperate)
    assert result.details["advice"].startswith(advice)


@pytest.mark.parametrize("stars", [(1,), (1, 1, 5)])
def test_a_negative_or_infinite_threshold_is_never_met(stars):
    # competence + general is 0 - 1, and 1/3 - 1/3.
    assert figures(ask("marsh", mine(*stars), risk=1), "threshold", "cooperate") == (None, False)


def test_a_pessimist_forgives_only_what_is_forgotten():
    assert [ask("marsh", mine(1, 5, 5), disposition="pessimist", memory=n).score for n in (3, 2)] == [0, 1]
