"""The verdict's figures that docs/research/evidence.md claims on real data."""

import json

import pytest

from aggregation.lab.attacks import run_attacks
from aggregation.lab.backtest import backtest
from aggregation.lab.portability import portability, split_by_rater
from tests import otc
from tests.aggregation.lab.commands import run_command
from tests.aggregation.scoring.records import otc_community

pytestmark = [otc.needs_otc, pytest.mark.slow]


def report_on(name, model="mean"):
    if not (path := otc.PATH.with_name(name)).exists():
        pytest.skip(f"put {name} beside the Bitcoin OTC file")
    return json.loads(run_command("backtest", path, "--scale=stars", f"--model={model}", "--json")[0])


@pytest.mark.parametrize(
    ("name", "auc"), [("agora.csv", 0.8), ("trustpilot-insurers.csv", 0.66), ("ciao-dvd.csv", 0.66)]
)
def test_on_ordinary_marketplaces_the_chance_predicts_better_than_the_usual_rate(name, auc):
    report = report_on(name)
    chance, good = report["verdict"]["chance"], report["verdict"]["levels"]["good"]
    assert chance["auc"] >= auc
    assert chance["log_loss"] < report["constant"]["log_loss"]
    if name == "agora.csv":
        assert good["share"] >= 0.85
        assert good["share_of_negatives"] <= 0.5
        assert report["verdict"]["attention"]["share"] <= 0.08
        assert report["verdict"]["attention"]["share_of_negatives"] >= 0.3


def test_five_established_accounts_move_the_chance_only_so_far():
    attacks = ["stuffing-established", "flooding-slow", "bad-mouthing-established"]
    *up, down = (each["verdict"] for each in run_attacks(otc_community().ratings, [], attacks).values())
    assert all(each["shift"] <= 0.15 and each["levels_after"] == {"poor": 20} for each in up)
    assert down["levels_after"].get("poor", 0) <= 20 - down["levels_before"]["good"]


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


def test_on_olist_the_forecast_predicts_no_better_than_chance():
    low, high = report_on("olist-sample.csv", "forecast")["models"]["forecast"]["auc_interval"]
    assert low < 0.5 < high
