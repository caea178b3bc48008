import pytest

from aggregation.scoring.model import Vouch
from tests.aggregation.scoring.models.personal.asking import ME, RATEE, ask, figures
from tests.aggregation.scoring.records import DAY

WEB = [(ME, 1, 5), (ME, 2, 5), (1, 3, 5), (1, 4, 5), (1, 5, 5), (3, 6, 5), (ME, 7, 1), (7, 8, 5)]
"""1 and 2 are one step away, 3 to 5 two, and 6 three. The viewer distrusts 7. Nobody rated the ratee."""


def vouched(*vouches, **how):
    known = {"vouches": [Vouch(statement, voucher, day * DAY) for statement, voucher, day in vouches]}
    return ask("yenta", WEB, known=known, **how)


@pytest.mark.parametrize(
    ("vouchers", "support"),
    [([ME], 1), ([1, 2], 3 / 4), ([1, 3], 1 / 2), ([3, 4, 5], 7 / 16), ([3], 1 / 4), ([6, 8, 9], 1 / 8)],
)
def test_one_near_voucher_outweighs_many_far_ones(vouchers, support):
    assert vouched(*((900, each, day) for day, each in enumerate(vouchers))).score == (1 + support) / 2


def test_each_statement_has_its_own_figures_and_a_voucher_counts_once_overall():
    result = vouched((900, 1, 1), (900, 9, 2), (901, 1, 3), (901, 3, 4), (902, 8, 5))
    assert result.details["statements"] == [
        {"statement": 900, "vouchers": 2, "within_reach": 1, "depth": 1},
        {"statement": 901, "vouchers": 2, "within_reach": 2, "depth": 1},
        {"statement": 902, "vouchers": 1, "within_reach": 0, "depth": None},
    ]
    assert (result.score, *figures(result, "vouchers", "nearest_vouchers")) == (0.75, 4, 1)


def test_a_voucher_with_several_accounts_signs_once_from_the_nearest():
    result = vouched((900, 3, 1), (900, 1, 1), (900, 2, 1))
    assert (result.score, result.details["vouchers"]) == (0.75, 1)


def test_vouchers_out_of_reach_give_no_score():
    assert vouched((900, 6, 1), (900, 7, 2), (900, 8, 3), depth=2).reason.startswith("No chain")


def test_a_later_vouch_and_the_ratees_own_do_not_count():
    assert vouched((900, 1, 9), (900, 2, 1), ratee=(RATEE, 2)).reason.startswith("Nobody has vouched")


def test_people_can_see_how_near_their_own_vouchers_are():
    assert vouched((900, ME, 1), (900, 3, 2), ratee=ME).score == (1 + 1 / 4) / 2
