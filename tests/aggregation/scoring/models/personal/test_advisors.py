import math

import pytest
from pytest import approx

from tests.aggregation.scoring.models.personal.asking import ME, RATEE, ask, figures, mine


def advised(*stars):
    """Members 1, 2 and so on agree with the viewer about member 50, and give the ratee these."""
    return [(ME, 50, 5)] + [
        edge for n, each in enumerate(stars, 1) for edge in [(n, 50, 4), (n, RATEE, each)]
    ]


def test_a_dear_fraud_outweighs_cheap_good_deals():
    cheap, dear = 0.5 * math.tanh(10 / 400), 0.9 * math.tanh(800 / 400)
    built = 1 - (1 - cheap) ** 3
    edges = [(ME, RATEE, 5, 10)] * 3 + [(ME, RATEE, 1, 800)]
    assert figures(ask("advisors", edges, day=3), "reputation", "verdict") == (approx(built), "unsure")
    assert figures(ask("advisors", edges), "reputation", "verdict") == (
        approx(built - dear * (1 + built)),
        "bad",
    )


def test_a_demanding_buyer_is_let_down_by_four_stars():
    assert [
        ask("advisors", mine(4), satisfaction=v).details["reputation"] for v in (0.5, 0.75, 0.8)
    ] == approx([0.5 * 0.5, 0, -0.9 * 0.5])


def test_a_dissenting_advisor_is_dropped():
    # 0.25 three times and -0.45: the mean is 0.075 and the deviation 0.303, and the last is 0.525 away.
    result = ask("advisors", advised(5, 5, 5, 1))
    assert figures(result, "reputation", "outliers", "verdict") == (approx(0.25), 1, "good")
    assert result.details["advice"].startswith("Go ahead: your advisors")


def test_two_advisors_who_differ_both_count():
    assert ask("advisors", advised(5, 1)).score == approx(((0.25 - 0.45) / 2 + 1) / 2)


def test_advisors_are_asked_only_about_the_unsure():
    sure, unsure = (ask("advisors", [*advised(1, 1, 1), (ME, RATEE, 5, amount)]) for amount in (400, 10))
    assert figures(sure, "own_verdict", "advisors", "verdict") == ("good", 0, "good")
    assert figures(unsure, "own_verdict", "advisors", "verdict") == ("unsure", 3, "bad")


@pytest.mark.parametrize("spoiler", [[(ME, 51, 1), (1, 51, 5)], [(ME, 1, 1)]], ids=["disagreed", "cheated"])
def test_whoever_disagreed_with_the_viewer_or_let_them_down_is_no_advisor(spoiler):
    assert ask("advisors", advised(5) + spoiler).score is None


def test_the_longest_agreement_is_asked_first():
    edges = [*advised(1, 5), (ME, 51, 1), (1, 51, 2)]
    assert ask("advisors", edges, advisors=1).score == approx((-0.45 + 1) / 2)
