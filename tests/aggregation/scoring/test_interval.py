import math
from statistics import NormalDist

import numpy as np
import pytest

from aggregation.scoring.interval import effective_count, wilson


@pytest.mark.parametrize(("score", "count"), [(0.5, 10), (0.9, 3.5), (0.01, 2000)])
def test_each_end_lies_one_90_percent_margin_of_its_own_from_the_score(score, count):
    z = NormalDist().inv_cdf(0.95)
    margins = [(end - score) / math.sqrt(end * (1 - end) / count) for end in wilson(score, count)]
    assert margins == pytest.approx([-z, z])


def test_a_perfect_record_is_still_uncertain():
    assert wilson(1, 10) == pytest.approx((10 / (10 + 1.644854**2), 1))


def test_no_evidence_allows_anything():
    assert wilson(0.3, 0) == pytest.approx((0, 1))


@pytest.mark.parametrize(
    ("weights", "expected"), [([2, 2, 2], 3), ([3, 1], 1.6), ([1e-200, 1e-200], 2), ([0, 0], 0)]
)
def test_the_effective_count(weights, expected):
    assert effective_count(np.array(weights, float)) == pytest.approx(expected)
