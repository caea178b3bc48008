import math

import pytest

from aggregation.scoring import suggest_weights

TARGET = {ratee: ratee / 20 for ratee in range(12)}


def suggestion(scores):
    return suggest_weights(TARGET, {"other": dict(enumerate(scores))})["other"]


def test_agreement_is_the_rank_correlation_and_the_weight_its_lower_bound():
    found = suggestion([each / 20 for each in (1, 0, 3, 2, 5, 4, 7, 6, 9, 8)])
    rho = 1 - 6 * 10 / (10 * 99)
    assert (found.shared, found.agreement) == (10, pytest.approx(rho))
    assert found.weight == pytest.approx(math.tanh(math.atanh(rho) - 1.6449 / math.sqrt(7)), abs=1e-4)


def test_the_same_order_on_another_scale_earns_full_weight_and_the_reverse_none():
    assert suggestion([0.9 + each**2 / 10_000 for each in range(30)]).weight == pytest.approx(1)
    reverse = suggestion([1 - each / 20 for each in range(12)])
    assert (reverse.agreement, reverse.weight) == (pytest.approx(-1), 0)


@pytest.mark.parametrize(
    ("scores", "cause"), [([], "Too few"), (range(9), "Too few"), ([1] * 12, "same score")]
)
def test_without_grounds_there_is_a_reason_and_no_weight(scores, cause):
    found = suggestion(scores)
    assert (found.shared, found.agreement, found.weight) == (len(scores), None, None)
    assert cause in found.reason
