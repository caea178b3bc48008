from aggregation.models import Backtest, CommunityPass
from aggregation.passes.backtests import backtest_if_wanted, current_backtest
from tests.portal import record, store


def redone(community):
    assert current_backtest(community.pk).wanted
    backtest_if_wanted(community.pk)
    stored = current_backtest(community.pk)
    assert not stored.wanted
    return stored.report


def test_a_report_of_the_last_release_is_kept_until_it_is_redone_with_the_verdict(bazaar):
    store(bazaar, *(record(rater_reputation=1) for _ in range(20)))
    old = {key: value for key, value in redone(bazaar).items() if key in ("tested", "negatives", "models")}
    Backtest.objects.update(report=old)
    assert current_backtest(bazaar.pk).report == old
    assert redone(bazaar)["verdict"]["levels"]["good"]["ratings"] == 3


def test_the_report_says_what_look_ups_rest_on(bazaar):
    store(bazaar, *(record() for _ in range(50)))
    assert redone(bazaar)["verdict"]["rests_on"] == "plain_record"
    fitted = CommunityPass.objects.get().fitted
    fitted["fits"][-1]["beats_record"] = True
    CommunityPass.objects.update(fitted=fitted)
    Backtest.objects.update(wanted=True)
    assert redone(bazaar)["verdict"]["rests_on"] == "forecast"
