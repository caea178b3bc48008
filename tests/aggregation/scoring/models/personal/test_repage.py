import pytest
from pytest import approx

from tests.aggregation.scoring.models.personal.asking import ME, ask, contacts, figures, mine


def centre(*weights):
    return sum(weight * level / 4 for level, weight in enumerate(weights)) / sum(weights)


TOP, BOTTOM = centre(0.04, 0.04, 0.04, 0.04, 0.84), centre(0.84**3, *[0.04**3] * 4)
"""One five-star deal, and three of one star: at strength 0.8 each level has 0.2 / 5, and one 0.8 more."""


def test_evaluations_multiply_level_by_level():
    result = ask("repage", mine(5, 5, 2))
    expected = centre(0.04**3, 0.04**2 * 0.84, 0.04**3, 0.04**3, 0.84**2 * 0.04)
    assert (result.score, result.details["image_strength"]) == approx((expected, 1 - 0.2**3))


def test_image_and_reputation_stay_apart_and_their_clash_is_flagged():
    result = ask("repage", contacts(1, 1, 1) + mine(5))
    assert figures(result, "image", "reputation") == approx((TOP, BOTTOM))
    assert figures(result, "dissonance", "certainty") == (True, False)
    assert "worse than what you saw" in result.details["advice"]
    assert result.score == approx(0.8 * TOP + 0.2 * BOTTOM)


@pytest.mark.parametrize(
    ("edges", "certain"), [(contacts(5, 5, 5) + mine(5), True), (contacts(5, 5, 5), False)]
)
def test_certainty_needs_both_to_agree(edges, certain):
    assert figures(ask("repage", edges), "dissonance", "certainty") == (False, certain)


def test_informers_who_were_wrong_before_raise_no_dissonance():
    # Each has credibility (0 + 1) / (3 + 1), so strength 0.2.
    wrong = [(rater, other, 1 if rater == ME else 5) for other in (7, 8, 9) for rater in (ME, 1, 2, 3)]
    result = ask("repage", contacts(1, 1, 1) + wrong + mine(5))
    assert figures(result, "reputation_strength", "dissonance") == (approx(1 - 0.8**3), False)
    assert result.details["reputation"] == approx(centre(0.36**3, *[0.16**3] * 4))
