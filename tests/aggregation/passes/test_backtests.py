import pytest

from aggregation.models import Backtest, CommunityPass
from aggregation.passes.backtests import backtest_if_wanted, current_backtest
from tests.portal import DAY, T0, record, store


def redone(community):
    assert current_backtest(community.pk).wanted
    backtest_if_wanted(community.pk)
    stored = current_backtest(community.pk)
    assert not stored.wanted
    return stored.report


@pytest.mark.parametrize("verdict", [{}, {"verdict": {"rests_on": "forecast"}}], ids=["0.1.0", "0.2.0"])
def test_a_report_of_an_earlier_release_is_kept_until_it_is_redone_with_todays_verdict(bazaar, verdict):
    store(bazaar, *(record(rater_reputation=1, time=T0 + day * DAY) for day in range(20)))
    old = {key: value for key, value in redone(bazaar).items() if key in ("tested", "negatives", "models")}
    Backtest.objects.update(report=old | verdict)
    assert current_backtest(bazaar.pk).report == old | verdict
    assert redone(bazaar)["verdict"]["levels"]["good"]["ratings"] == 3


def test_the_report_says_what_look_ups_rest_on(bazaar):
    store(bazaar, *(record() for _ in range(50)))
    assert redone(bazaar)["verdict"]["rests_on"] == "plain_record"
    fitted = CommunityPass.objects.get().fitted
    fitted["fits"][-1] |= {"ratings": 18_000, "openness": 1}
    CommunityPass.objects.update(fitted=fitted)
    Backtest.objects.update(wanted=True)
    verdict = redone(bazaar)["verdict"]
    assert (verdict["rests_on"], verdict["forecast_share"]) == ("forecast", pytest.approx(0.75 * 0.9))
