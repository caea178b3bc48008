import json
import math
from dataclasses import replace

import numpy as np
import pytest

from aggregation.lab import backtest as module
from aggregation.lab import metrics
from aggregation.lab.backtest import backtest, predict
from aggregation.scoring import MODELS
from tests.aggregation.scoring.records import (
    NEGATIVE,
    POSITIVE,
    STARS,
    Record,
    columns,
    random_records,
    series,
)


def test_the_figures_match_a_hand_calculation_with_ties():
    score, negative = np.array([0.1, 0.5, 0.5, 0.9, 1]), np.array([True, True, False, False, False])
    assert metrics.auc(score, negative) == pytest.approx(5.5 / 6)
    assert metrics.average_precision(score, negative) == pytest.approx((1 + 2 / 3) / 2)
    assert metrics.brier(score, negative) == pytest.approx((0.01 + 0.25 + 0.25 + 0.01) / 5)
    assert metrics.calibration(score, negative) == [
        {"count": 1, "predicted": 0.1, "observed": 0},
        {"count": 2, "predicted": 0.5, "observed": 0.5},
        {"count": 2, "predicted": 0.95, "observed": 1},
    ]


def test_a_prediction_is_the_score_from_strictly_earlier_ratings_or_else_the_average_so_far():
    records = random_records(1, count=200, members=120)
    expected, known = [], []
    for record in records[170:]:
        values = [r.outcome.value for r in records if r.ratee == record.ratee and r.time < record.time]
        known += [np.mean(values)] if values else []
        expected.append(np.mean(values or known or [0.5]))
    found = predict(columns(records, STARS), ["mean"])
    assert found.scores["mean"] == pytest.approx(expected)
    assert found.no_data["mean"].sum() == 30 - len(known) > 0


@pytest.mark.parametrize("personal", [False, True])
@pytest.mark.parametrize("changed", [0, 20])
def test_changing_a_rating_and_all_later_ones_leaves_the_predictions_up_to_it_unchanged(personal, changed):
    community = columns(random_records(2), STARS)
    later = community.time >= community.time[255 + changed]
    other = replace(community, outcome=np.where(later, 4 - community.outcome, community.outcome))
    before, after = (predict(each, personal=personal) for each in (community, other))
    assert set(before.scores) == {name for name, model in MODELS.items() if personal or not model.personal}
    for name, scores in before.scores.items():
        assert after.scores[name][: changed + 1].tolist() == scores[: changed + 1].tolist()
    assert after.scores["forecast"][-5:].tolist() != before.scores["forecast"][-5:].tolist()


def test_personal_makes_the_rater_the_viewer():
    records = [Record(1, NEGATIVE, 1, 9), Record(2, POSITIVE, 2, 9), Record(3, POSITIVE, 1, 9)]
    assert predict(columns(records), ["histos"], personal=True).scores["histos"] == pytest.approx([0.1])


def test_most_tested_caps_the_sample_and_more_so_for_long_histories(monkeypatch):
    community = columns(series([POSITIVE] * 1000))
    assert [backtest(community, ["mean"], most_tested=most)["tested"] for most in (20, 999)] == [20, 150]
    monkeypatch.setattr(module, "WORK_PER_TEST", 250)
    assert backtest(community, ["mean"], most_tested=20)["tested"] == 5


@pytest.mark.parametrize("count", [0, 1, 50])
def test_a_figure_that_needs_a_negative_rating_is_null_without_one(count):
    result = json.loads(
        json.dumps(backtest(columns(series([POSITIVE] * count)), personal=True), allow_nan=False)
    )
    assert result["negatives"] == 0
    assert {(each["auc"], each["average_precision"]) for each in result["models"].values()} == {(None, None)}


def test_the_aucs_interval_is_delongs():
    score, negative = np.array([0.1, 0.5, 0.5, 0.9, 1]), np.array([True, True, False, False, False])
    # The negatives win 1 and 5/6 of their pairs, with variance 1/72; the others 3/4, 1 and 1, with 1/48.
    half = 1.645 * (1 / 72 / 2 + 1 / 48 / 3) ** 0.5
    assert metrics.auc_interval(score, negative) == pytest.approx([5.5 / 6 - half, 1], abs=1e-4)
    assert metrics.auc_interval(score[1:], negative[1:]) is None


def test_the_constant_and_the_verdicts_table_match_a_hand_count():
    """Three ratees have 12 good ratings, 4 bad ones and 1 good one. Then each gets one more."""
    signs = [POSITIVE] * 12 + [NEGATIVE] * 4 + [POSITIVE] + [POSITIVE, NEGATIVE, NEGATIVE]
    records = series(signs, ratee=[1] * 12 + [2] * 4 + [3, 1, 2, 3], reported=1)
    report = backtest(columns([each._replace(time=2 * each.time) for each in records]), [])
    assert report["constant"]["chance"] == 13 / 17
    assert report["constant"]["brier"] == pytest.approx(((4 / 17) ** 2 + 2 * (13 / 17) ** 2) / 3)
    assert report["constant"]["log_loss"] == pytest.approx(-(math.log(13 / 17) + 2 * math.log(4 / 17)) / 3)
    assert report["verdict"]["chance"]["auc"] == 1
    assert report["verdict"]["flags"]["short_history"]["ratings"] == 1
    assert report["verdict"]["rests_on"] == "plain_record"
    assert {level: list(row.values()) for level, row in report["verdict"]["levels"].items()} == {
        "good": [1, 0, 1 / 3, 0, 0],
        "caution": [0, 0, 0, None, 0],
        "poor": [1, 1, 1 / 3, 1, 1 / 2],
        "unproven": [1, 1, 1 / 3, 1, 1 / 2],
    }
