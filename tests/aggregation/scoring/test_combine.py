import pytest

from aggregation.scoring import LocalScore, global_score
from aggregation.scoring.interval import wilson

BAZAAR = LocalScore(score=0.9, evidence=9, count=12)
FORUM = LocalScore(score=0.5, evidence=1, count=1)
EMPTY = LocalScore(reason="No ratings to count.")


def test_it_is_the_weighted_mean_of_the_local_scores():
    result = global_score({"bazaar": BAZAAR, "forum": FORUM}, {"bazaar": 3, "forum": 1})
    assert (result.score, result.count) == (pytest.approx(0.8), 13)
    assert result.shares == {"bazaar": 0.75, "forum": 0.25}
    assert result.interval == pytest.approx(wilson(0.8, 8))  # 1 / (0.75^2 / 9 + 0.25^2 / 1)


def test_a_community_without_data_or_weight_drops_out():
    result = global_score(
        {"bazaar": BAZAAR, "forum": FORUM, "new": EMPTY}, {"bazaar": 1, "forum": 0, "new": 5}
    )
    assert (result.score, result.shares) == (0.9, {"bazaar": 1})


def test_nothing_to_count_is_no_score():
    assert global_score({"forum": FORUM, "new": EMPTY}, {"forum": 0, "new": 1}) is None


def test_a_score_without_evidence_leaves_the_interval_open():
    result = global_score({"quiet": LocalScore(score=0.5, evidence=0)}, {"quiet": 1})
    assert result.interval == pytest.approx((0, 1))


def test_combining_by_evidence_falls_back_to_the_weights_where_no_community_has_any():
    scores = {"quiet": LocalScore(score=0.5), "other": LocalScore(score=1, evidence=2)}
    assert global_score(scores, {"quiet": 1, "other": 1}, combine="evidence").shares == {"other": 1}
    assert global_score(scores, {"quiet": 1, "other": 0}, combine="evidence").score == 0.5
