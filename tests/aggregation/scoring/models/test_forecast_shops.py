"""Where a shop's risk is constant, counting its ratings is about the best that can be done."""

import numpy as np
import pytest

from aggregation.lab import metrics
from aggregation.lab.backtest import predict
from tests.aggregation.scoring.shops import shops

BASELINES = ["beta", "mean", "percent_positive"]
KINDS = {
    "a few hundred ratings": (300, 12, {}),
    "bursts with dates only": (3000, 2, {"bursts": True, "dates": True}),
    "shops that drift": (3000, 2, {"drift": 1.5, "bursts": True}),
    "four ratings a shop": (3000, 2, {"per_shop": 4, "dates": True}),
    "half negative": (2000, 3, {"log_odds": 0}),
    "a community that sours": (3000, 2, {"trend": 2.5}),
    "a small rated core": (3000, 2, {"core": 0.08, "regulars": 0.1}),
    "half from the core": (3000, 2, {"core": 0.3, "regulars": 0.5}),
    "half unnamed": (3000, 2, {"core": 0.3, "regulars": 0.8, "unnamed": 0.5}),
    "large": (30_000, 1, {"per_shop": 200, "bursts": True, "dates": True, "core": 0.05}),
}


@pytest.mark.parametrize("kind", KINDS)
def test_it_keeps_up_with_the_best_of_the_plain_counts(kind):
    count, seeds, shape = KINDS[kind]
    runs = [
        predict(shops(count, seed=seed, **shape), ["forecast", *BASELINES], most_tested=1000)
        for seed in range(seeds)
    ]
    negative = np.concatenate([run.negative for run in runs])
    ours, *others = (np.concatenate([run.scores[name] for run in runs]) for name in ("forecast", *BASELINES))
    assert metrics.auc(ours, negative) > max(metrics.auc(each, negative) for each in others) - 0.02
    assert metrics.brier(ours, negative) < 1.05 * min(metrics.brier(each, negative) for each in others)
