"""The verdict's figures that docs/verdict.md claims on real data."""

import json

import pytest

from aggregation.lab.backtest import backtest
from aggregation.lab.portability import portability, split_by_rater
from tests import otc
from tests.aggregation.lab.commands import run_command
from tests.aggregation.scoring.records import otc_community

OLIST = otc.PATH.with_name("olist-sample.csv")
pytestmark = [otc.needs_otc, pytest.mark.slow]


def test_good_is_common_and_safe_and_poor_catches_a_third_of_the_negative_ratings():
    verdict = backtest(otc_community().ratings, [])["verdict"]
    good, poor = verdict["levels"]["good"], verdict["levels"]["poor"]
    assert verdict["rests_on"] == "forecast"
    assert good["share"] >= 0.35
    assert good["negative_share"] <= 0.035
    assert poor["share_of_negatives"] >= 1 / 3
    assert poor["negative_share"] >= 0.6


def test_in_a_split_the_other_communities_help():
    found = portability(split_by_rater(otc_community().ratings, [80, 15, 5]))["predictors"]
    assert found["verdict"]["auc"] > found["local_verdict"]["auc"]
    assert found["verdict"]["brier"] < min(found["local_verdict"]["brier"], found["global_score"]["brier"])


@pytest.mark.skipif(not OLIST.exists(), reason="put olist-sample.csv beside the Bitcoin OTC file")
def test_on_olist_the_verdict_rests_on_the_plain_record():
    report = json.loads(run_command("backtest", OLIST, "--scale=stars", "--model=forecast", "--json")[0])
    low, high = report["models"]["forecast"]["auc_interval"]
    assert low < 0.5 < high
    assert report["verdict"]["rests_on"] == "plain_record"
