"""The plain record: the share of credible ratings that are not negative, whatever their order or age."""

from aggregation.scoring.models.forecast.fits import Fit

PRIOR_RATINGS = 5
"""So many ratings at the community's usual rate are added to a record."""
LEAST_USUAL_BAD, UNFITTED_USUAL_BAD, MOST_USUAL_BAD = 0.05, 0.1, 0.2
"""The usual share of negative ratings is bounded, since one busy ratee may make up a whole community."""


def plain_chance(good: float, bad: float, fit: Fit | None) -> float:
    """The mean of a beta posterior, from the weight of the good and of the bad ratings."""
    usual_bad = min(MOST_USUAL_BAD, max(LEAST_USUAL_BAD, fit["usual_bad"])) if fit else UNFITTED_USUAL_BAD
    return (good + PRIOR_RATINGS * (1 - usual_bad)) / (good + bad + PRIOR_RATINGS)


def rests_on_forecast(fit: Fit | None) -> bool:
    """Whether the forecast has predicted this community's ratings better than the plain record has."""
    return fit is not None and fit["beats_record"]
