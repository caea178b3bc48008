import pytest

from aggregation.lab.backtest import backtest
from aggregation.passes.backtests import BACKTEST, store_backtest
from oras.demo.stories import invent
from tests.aggregation.scoring.records import NEGATIVE, POSITIVE, columns, series
from tests.portal import T0, store


@pytest.mark.parametrize("outcome", [POSITIVE, NEGATIVE])
@pytest.mark.parametrize(
    ("reported", "strangers", "ratee", "suspect"),
    [(1, 20, 99, 20), (1, 19, 99, 0), (1, 20, 0, 0), (None, 20, 99, 0)],
    ids=["a crowd", "too few", "among known raters", "where all are strangers"],
)
def test_a_backtest_skips_a_crowd_of_strangers_whatever_they_say(
    outcome, reported, strangers, ratee, suspect
):
    known = 200 - strangers
    records = series(
        [POSITIVE] * known + [outcome] * strangers,
        rater=list(range(1000, 1200)),
        ratee=[0] * known + [ratee] * strangers,
        reported=[reported] * known + [None] * strangers,
    )
    report = backtest(columns(records), ["mean"])
    assert (report["tested"], report["suspect"]) == (30 - suspect, suspect)


@pytest.mark.slow
def test_without_its_fakes_the_demos_bazaar_is_predicted_better_than_by_the_mean(bazaar):
    store(bazaar, *invent(T0)["bazaar"])
    report = BACKTEST.run_now(bazaar.pk, store_backtest)
    forecast, mean = report["models"]["forecast"], report["models"]["mean"]
    assert report["suspect"] == 70
    assert forecast["auc"] > mean["auc"]
    assert forecast["brier"] < mean["brier"]
