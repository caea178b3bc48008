"""Logistic regression with a normal prior on each coefficient, and constraints on their signs."""

import numpy as np

from aggregation.scoring.ratings import Floats, Mask

MOST_STEPS = 50


def chance(log_odds: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(log_odds / 2)


def regress(x: Floats, good: Mask, weight: Floats, *, prior: Floats, penalty: Floats, sign: Floats) -> Floats:
    """Fit a weighted logistic regression of `good` on the features `x`, and return its coefficients b.

    They minimise the log loss plus sum(penalty * (b - prior)^2) / 2, subject to sign * b >= 0. `x` has a row
    for each coefficient. The method is Newton's, with each step projected onto those constraints.
    """

    def loss(b: Floats) -> float:
        log_odds = np.einsum("i,ij->j", b, x)
        return float(
            (weight * (_softplus(log_odds) - good * log_odds)).sum() + penalty @ (b - prior) ** 2 / 2
        )

    b, least = prior, loss(prior)
    for _ in range(MOST_STEPS):
        p = chance(np.einsum("i,ij->j", b, x))
        gradient = np.einsum("ij,j->i", x, weight * (p - good)) + penalty * (b - prior)
        scaled = x * np.sqrt(weight * p * (1 - p))
        hessian = scaled @ scaled.T + np.diag(penalty)
        free = (b != 0) | (sign * gradient <= 0)
        step = np.zeros(len(b))
        step[free] = np.linalg.solve(hessian[np.ix_(free, free)], gradient[free])
        for length in 0.5 ** np.arange(30):
            tried = b - length * step
            tried[sign * tried < 0] = 0
            if (reached := loss(tried)) < least:
                break
        else:
            break
        b, gain, least = tried, least - reached, reached
        if gain < (1e-3 if length == 1 else 1e-6):  # A shortened step may gain little far from the optimum.
            break
    return b


def _softplus(x: Floats) -> Floats:
    """Compute log(1 + exp(x)) without overflow, several times as fast as `np.logaddexp` does."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))
