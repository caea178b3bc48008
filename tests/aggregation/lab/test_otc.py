"""The figures that the docs claim on Bitcoin OTC."""

import pytest

from aggregation.lab.attacks import run_attacks
from aggregation.lab.backtest import backtest
from aggregation.lab.warning_rates import warning_rates
from tests.aggregation.scoring.records import otc_community
from tests.otc import needs_otc

pytestmark = [needs_otc, pytest.mark.slow]


def test_forecast_reaches_its_auc_and_brier_score():
    result = backtest(otc_community().ratings, ["forecast", "percent_positive"])
    forecast, percent_positive = result["models"].values()
    assert (result["tested"], result["negatives"]) == (5339, 755)
    assert percent_positive["auc"] == pytest.approx(0.78, abs=0.005)
    assert forecast["auc"] >= 0.845
    assert forecast["brier"] <= 0.08


def test_its_personal_form_reaches_its_auc():
    assert backtest(otc_community().ratings, ["forecast"], personal=True)["models"]["forecast"]["auc"] >= 0.92


def test_new_accounts_that_supply_most_ratings_hardly_move_it():
    result = run_attacks(otc_community().ratings, ["forecast", "mean"], ["stuffing-60"])
    forecast, mean = result["stuffing-60"]["models"].values()
    assert mean["shift"] == pytest.approx(0.51, abs=0.005)
    assert forecast["absolute_shift"] <= 0.03


def test_the_warnings_that_it_can_test_come_more_often_before_a_negative_rating():
    for part in warning_rates(otc_community().ratings).values():
        for code in ("recent_drop", "new_account_burst", "too_little_data"):
            assert part["warnings"][code]["before_negative"] > 1.5 * part["warnings"][code]["before_positive"]


FEW_ACCOUNTS = ["stuffing-established", "ring-sponsored", "ring-three-sponsors", "flooding", "cheap-sales"]


@pytest.mark.parametrize("pace", ["", "-slow"])
def test_a_few_established_accounts_move_the_forecast_only_so_far(pace):
    attacks = [name + pace for name in (*FEW_ACCOUNTS, "bad-mouthing-established")]
    results = run_attacks(otc_community().ratings, ["forecast"], attacks)
    *up, down = (each["models"]["forecast"]["shift"] for each in results.values())
    assert 0 < min(up) <= max(up) <= 0.15
    assert -0.25 <= down < 0
