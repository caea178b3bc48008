import json
import math
from dataclasses import replace

import numpy as np
import pytest

from aggregation.lab import metrics
from aggregation.lab.backtest import predict
from aggregation.lab.market import market
from aggregation.lab.replay import questions
from aggregation.scoring import Context, fit, local_score, refit_due, with_standing
from aggregation.scoring.models.forecast import bounds, decay, fitting, training
from aggregation.scoring.models.forecast.features import GENERAL, PERSONAL
from aggregation.scoring.models.forecast.logistic import regress
from tests.aggregation.scoring.records import (
    DAY,
    NEGATIVE,
    POSITIVE,
    Community,
    Record,
    after,
    columns,
    random_community,
    series,
)

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def unbounded(monkeypatch):
    """For made-up coefficients, which the bounds would overrule."""
    monkeypatch.setattr(bounds, "near_record", lambda log_odds, *_: log_odds)
    monkeypatch.setattr(bounds, "limited", lambda chances, *_: chances[-1])


def forecast(records, context=None):
    return local_score(columns(records), context or after(records), model="forecast")


def proven(outcomes):
    return series(outcomes, rater=list(range(len(outcomes))), reported=1)


def strangers(outcome, count, since):
    return [Record(since + each, outcome, 1000 + each) for each in range(1, count + 1)]


def test_the_built_in_forecast_is_the_mean_log_odds_of_three_beta_estimates():
    outcomes = [POSITIVE, POSITIVE, NEGATIVE, POSITIVE, POSITIVE, POSITIVE]
    log_odds = 0
    for half_life in (200, 3, 20):
        left = [(each, 0.5 ** (later / half_life)) for later, each in enumerate(reversed(outcomes))]
        good, bad = (sum(w for each, w in left if each == kind) for kind in (POSITIVE, NEGATIVE))
        log_odds += math.log((good + 0.3) / (bad + 0.05)) / 3
    result = forecast(proven(outcomes))
    assert result.score == pytest.approx(1 / (1 + math.exp(-log_odds)))
    assert (result.details["fitted"], result.details["personal"]) == (False, False)


def test_no_ratings_and_no_viewer_is_no_data():
    assert forecast([], Context(as_of=0)).reason == "No ratings to count."


@pytest.mark.parametrize("personal", [False, True])
def test_a_query_sees_the_features_that_the_fit_was_given(personal, unbounded, monkeypatch):
    monkeypatch.setattr(decay, "CHUNK", 70)
    community, draw = random_community(11, count=500).ratings, np.random.default_rng(0)
    examples = np.arange(200, 500)
    general, personal_ = draw.normal(0, 0.1, len(GENERAL)), draw.normal(0, 0.1, len(PERSONAL))
    made_up = {
        "time": 0,
        "ratings": 1,
        "openness": 0.05,
        "usual_bad": 0.2,
        "usual_viewer": 0,
        "small": 0.05,
        "general": general.tolist(),
        "personal": personal_.tolist(),
    }
    x = np.vstack(
        [
            training.ratee_features(community, examples, 0.05, 0.05),
            training.base_rate_features(
                community, examples, training.last_raters(community, examples)[0], 0.05, 0.2
            ),
            training.viewer_features(community, examples),
        ]
    )
    expected = {False: general @ x[: len(GENERAL)], True: personal_ @ x}
    forms = []
    for place, ratings, context in questions(
        community, examples, {"version": 2, "fits": [made_up]}, personal=personal
    ):
        if (result := local_score(ratings, context, model="forecast")).score is not None:
            forms.append(result.details["personal"])
            assert math.log(result.score / (1 - result.score)) == pytest.approx(
                expected[forms[-1]][place], abs=1e-6
            )
    assert forms.count(personal) > 200


def test_any_number_of_strangers_cannot_lift_a_proven_bad_record_where_a_fit_knows_standing():
    records = proven([POSITIVE, NEGATIVE] * 10)
    context = Context(as_of=21 * DAY, fitted=fit(with_standing(market(3000).ratings)))
    context.fitted["fits"][-1]["time"] = 0
    stuffed = forecast(records + strangers(POSITIVE, 5000, 20 * DAY), context)
    assert stuffed.score == pytest.approx(forecast(records, context).score, abs=0.005)
    assert "(5,000 of 5,020) count for little" in stuffed.details["reasons"][-1]


def test_the_personal_form_needs_a_viewer_with_history_and_does_not_tell_what_the_ratee_said():
    community = Community(
        [Record(1, POSITIVE, 1, 9), Record(2, NEGATIVE, 9, 2), Record(3, POSITIVE, 9, 3)],
        (POSITIVE, NEGATIVE),
    )
    nobody, unknown, snubbed, liked = (
        local_score(*community.ask(9, viewer), model="forecast") for viewer in ((), 77, 2, 3)
    )
    assert unknown == nobody
    assert snubbed.score < nobody.score < liked.score
    assert snubbed.details["personal"]
    assert "Your own past dealings in this community lower the forecast." in snubbed.details["reasons"]


def test_reasons_give_the_counts_and_the_direction():
    reasons = forecast(proven([POSITIVE] * 20 + [NEGATIVE] * 3)).details["reasons"]
    assert "The latest negative ratings (3 of the last 10) lower the forecast." in reasons
    assert "The deals that went well (20 of 23) raise the forecast." in reasons


def test_a_flood_of_repeats_teaches_the_fit_nothing():
    community = with_standing(replace(market(1000).ratings, reported=np.ones(1000)))
    flood = community[np.concatenate([np.arange(1000), np.full(500, 999)])]
    honest, flooded = (fitting.fit_once(each)["fits"][0] for each in (community, flood))
    assert flooded["general"] == pytest.approx(honest["general"], abs=0.1)  # The rest have aged.


def test_trouble_among_other_members_lowers_the_forecast_for_a_while(unbounded):
    community = with_standing(market(100).ratings)
    now, fitted = community.time[-1] + DAY, fit(community)
    fitted["fits"][-1]["general"] = [-(each.name == "base_rate_minutes") for each in GENERAL]
    fitted["fits"][-1] |= {"usual_bad": 0.25, "openness": 0}

    def score(ratee, seconds_ago, rater=1):
        latest = with_standing(columns([Record(now - seconds_ago, NEGATIVE, rater, ratee, reported=1)]))
        return forecast(
            proven([POSITIVE]), Context(as_of=now, ratee=(0,), fitted=fitted, latest=latest)
        ).score

    assert [score(5, 0), score(5, 300), score(5, DAY)] == pytest.approx([1 / 4, 1 / 3, 1 / 2])
    assert score(0, 0) == score(5, -1) == score(5, 0, rater=0) == 1 / 2


def test_fits_are_plain_data_that_later_ratings_only_add_to():
    community = with_standing(market(700).ratings)
    fitted, earlier = fit(community), fit(community[:100])
    assert json.loads(json.dumps(fitted, allow_nan=False)) == fitted
    assert [each["ratings"] for each in earlier["fits"]] == [40, 60, 90]
    assert fitted["fits"][:3] == earlier["fits"]


def test_a_refit_is_due_at_the_next_point_after_shrinking_and_for_another_version():
    fitted = fit(with_standing(market(100).ratings))
    assert [refit_due(fitted, count) for count in (89, 90, 134, 135)] == [True, False, False, True]
    assert [refit_due(each, 39) for each in (None, {})] == [False, False]
    assert all(refit_due(each, 100) for each in (None, {}, fitted | {"version": 1}))


def test_the_regression_finds_known_coefficients_and_keeps_its_signs():
    draw = np.random.default_rng(0)
    x = np.vstack([np.ones(20_000), draw.normal(size=(2, 20_000))])
    good = draw.random(20_000) < 1 / (1 + np.exp(-np.array([1, 2, -0.5]) @ x))

    def found(sign):
        return regress(x, good, np.ones(20_000), prior=np.zeros(3), penalty=np.ones(3), sign=np.array(sign))

    assert found([0, 1, -1]) == pytest.approx([1, 2, -0.5], abs=0.07)
    assert found([0, 1, 1])[2] == 0


def unnamed(ratings):
    return replace(ratings, rater=-1 - np.arange(len(ratings)))


def with_reputation(ratings):
    return replace(ratings, reported=np.random.default_rng(0).random(len(ratings)))


UNLIKE_OTC = {
    "raters never rated": lambda seed: market(2000, seed=seed, mutual=False).ratings,
    "bursts on two values": lambda seed: market(2000, seed=seed, mutual=False, bursts=True, steps=2).ratings,
    "no raters named": lambda seed: unnamed(market(2000, seed=seed).ratings),
    "reported reputation": lambda seed: with_reputation(market(2000, seed=seed, mutual=False).ratings),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", UNLIKE_OTC)
def test_in_other_communities_it_is_calibrated_and_keeps_up_with_a_beta_estimate(kind):
    """Pooled over communities, since the last 15% of one holds only a few sellers.

    Their sellers turn bad all at once, which the limiter follows slowly, and the praise of their friends
    is tested too, which the forecast does not believe. So the Brier score gets a margin.
    """
    runs = [predict(UNLIKE_OTC[kind](seed), ["forecast", "beta"]) for seed in range(5)]
    negative = np.concatenate([run.negative for run in runs])
    ours, beta = (np.concatenate([run.scores[name] for run in runs]) for name in ("forecast", "beta"))
    assert metrics.auc(ours, negative) > metrics.auc(beta, negative) - 0.02 > 0.6
    assert metrics.brier(ours, negative) < metrics.brier(beta, negative) + 0.012
    bins = metrics.calibration(ours, negative)
    assert sum(each["count"] * abs(each["predicted"] - each["observed"]) for each in bins) < 0.07 * len(ours)


@pytest.mark.parametrize("mutual", [True, False])
@pytest.mark.parametrize("risk", [0, 0.08])
@pytest.mark.parametrize("seed", range(3))
def test_after_fifty_ratings_or_none_negative_it_still_tells_good_from_bad(seed, risk, mutual):
    community = with_standing(market(50, seed=seed, mutual=mutual, risk=risk).ratings)
    start = community.time[-1]
    context = Context(as_of=start + 10 * DAY, fitted=fit(community))
    good, mixed, bad = (
        forecast([each._replace(time=each.time + start) for each in proven(outcomes)], context)
        for outcomes in ([POSITIVE] * 8, [POSITIVE] * 6 + [NEGATIVE] * 2, [NEGATIVE] * 8)
    )
    assert good.details["fitted_on"] == 40
    assert bad.score < mixed.score < good.score < 1
    assert bad.score < 0.5 < 0.8 < good.score
