"""What any forecast must do, whatever its fit has learnt."""

import random
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from aggregation.lab.market import market
from aggregation.scoring import Context, fit, local_score, with_standing
from aggregation.scoring.models.forecast.fitting import fit_once
from tests.aggregation.scoring.records import DAY, NEGATIVE, POSITIVE, STARS, Record, columns, otc_community
from tests.aggregation.scoring.shops import shops
from tests.otc import needs_otc

pytestmark = pytest.mark.filterwarnings("error")

COMMUNITIES = {
    "mutual": lambda: market(3000).ratings,
    "fifty ratings": lambda: market(50).ratings,
    "none negative": lambda: market(500, risk=0).ratings,
    "shops": lambda: shops(3000, bursts=True, dates=True, drift=1.5),
    "mixed": lambda: shops(3000, core=0.3, regulars=0.5),
    "otc": lambda: otc_community().ratings[:30_000],
}
KINDS = [pytest.param(kind, marks=[needs_otc] * (kind == "otc")) for kind in COMMUNITIES]
YEAR = 365 * DAY


@cache
def ending(kind):
    """The context at the community's last rating, for a ratee whom it does not hold."""
    community = with_standing(COMMUNITIES[kind]())
    return Context(as_of=community.time[-1], ratee=(10**9,), fitted=fit_once(community), latest=community)


def record(outcomes, end, apart=DAY):
    return [
        Record(end - (len(outcomes) - rater) * apart, outcome, rater, reported=1)
        for rater, outcome in enumerate(outcomes, 1)
    ]


def forecast(records, context, **changes):
    scale = (POSITIVE, NEGATIVE, *STARS)
    return local_score(columns(records, scale), replace(context, **changes), model="forecast")


def random_cases(kind, count=60):
    """Records of any length, age and mix of raters, with the context of a busy community."""
    draw = random.Random(0)
    context = ending(kind or "mutual")
    for _ in range(count):
        risk, proof = draw.choice([0, 0.1, 0.5, 1]), draw.choice([[1], [None], [None, 0.05, 0.5, 1]])
        end, span = context.as_of - draw.choice([0, DAY, YEAR]), draw.choice([60, 30 * DAY, 5 * YEAR])
        records = [
            Record(
                end - draw.random() * span,
                draw.choice(STARS[:2] if draw.random() < risk else STARS[2:]),
                draw.choice([None, 1, rater, rater, rater]),
                reported=draw.choice(proof),
            )
            for rater in range(draw.choice([1, 2, 5, 20, 200]))
        ]
        yield sorted(records, key=lambda each: each.time), context if kind else Context(as_of=context.as_of)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("years", [0, 0.1, 1, 10, 100])
@pytest.mark.parametrize("count", [20, 2000])
def test_however_old_a_spotless_record_stays_near_the_usual_rate_and_a_bad_one_low(kind, years, count):
    context = replace(ending(kind), latest=None)
    usual, end = 1 - context.fitted["fits"][-1]["usual_bad"], context.as_of - years * YEAR
    assert forecast(record([POSITIVE] * count, end), context).score > usual - 0.1
    assert forecast(record(([NEGATIVE] * 19 + [POSITIVE]) * (count // 20), end), context).score < 0.35


@pytest.mark.parametrize("kind", KINDS)
def test_the_clock_stops_when_the_whole_community_is_silent(kind):
    context = ending(kind)
    records = record([POSITIVE] * 10 + [NEGATIVE] + [POSITIVE] * 10, context.as_of)
    next_day = forecast(records, context, as_of=context.as_of + DAY, latest=None)
    years_later = forecast(records, context, as_of=context.as_of + 10 * YEAR)
    assert years_later.score == pytest.approx(next_day.score)


@pytest.mark.parametrize("kind", [*KINDS, None])
@pytest.mark.parametrize(("rater", "reported"), [(999, 1), (999, None), (None, None), (1, 0.1)])
def test_a_negative_rating_never_raises_it(kind, rater, reported):
    for records, context in random_cases(kind, 25):
        added = Record(context.as_of, STARS[1], rater, reported=reported)
        assert forecast([*records, added], context).score <= forecast(records, context).score + 1e-9


@pytest.mark.parametrize("kind", [*KINDS, None])
def test_praise_from_an_established_rater_never_lowers_it_by_much(kind):
    for records, context in random_cases(kind):
        added = Record(context.as_of, POSITIVE, 999, reported=1)
        assert forecast([*records, added], context).score > forecast(records, context).score - 0.02


@pytest.mark.parametrize("kind", [*KINDS, None])
def test_the_reasons_are_true_of_the_ratings(kind):
    for records, context in random_cases(kind):
        bad = [each.outcome.polarity < 0 for each in records]
        reasons = forecast(records, context).details["reasons"]
        for reason in reasons:
            counts = [int(each) for each in re.findall(r"\d+", reason)]
            if "went well" in reason:
                assert counts == [bad.count(False), len(bad)]
                assert (all(bad), "raise" in reason) == (False, True)
            elif "egative" in reason:
                among = bad[-10:] if "last" in reason else bad
                assert counts == ([sum(among), len(among)] if any(among) else [])
                assert (any(bad), "lower" in reason) == (True, True)
        if all(bad) and all(each.reported == 1 for each in records):
            assert any("egative" in reason for reason in reasons)


@pytest.mark.parametrize("risk", [0.05, 0.95])
def test_unnamed_raters_are_heard_in_a_community_that_doubts_strangers(risk):
    context, draw = ending("mutual"), random.Random(0)
    unnamed = [
        Record(context.as_of - ago * DAY, NEGATIVE if draw.random() < risk else POSITIVE)
        for ago in range(500, 0, -1)
    ]
    assert context.fitted["fits"][-1]["openness"] == 0
    score = forecast(record([POSITIVE] * 30, context.as_of - 501 * DAY) + unnamed, context).score
    assert score == pytest.approx(1 - risk, abs=0.15)


def test_a_few_raters_cannot_flood_a_bad_record_into_a_good_one():
    context = ending("mutual")
    flood = [Record(context.as_of - ago, POSITIVE, 100 + ago % 3, reported=1) for ago in range(300, 0, -1)]
    assert forecast(record([NEGATIVE] * 20, context.as_of - DAY) + flood, context).score < 0.4


def test_busy_shops_open_a_community_to_strangers_and_a_burst_of_fakes_does_not():
    def openness(community):
        return fit_once(with_standing(community))["fits"][0]["openness"]

    community = market(1000).ratings
    stuffed = community[np.concatenate([np.arange(1000), np.full(5000, 999)])]
    stuffed = replace(stuffed, rater=np.concatenate([community.rater, 10**6 + np.arange(5000)]))
    assert openness(stuffed) == 0
    assert openness(shops(3000, core=0.3, regulars=0.1)) > 0.5


@needs_otc
@pytest.mark.slow
def test_years_after_a_file_ends_a_spotless_trader_is_still_ahead_of_one_with_complaints():
    community = otc_community().ratings
    context = Context(as_of=community.time[-1] + 10 * YEAR, fitted=fit(community), latest=community)
    spotless, mixed = (
        local_score(community[community.ratee == each], replace(context, ratee=(each,)), model="forecast")
        for each in (35, 1810)
    )
    assert spotless.score > max(0.9, mixed.score)


@pytest.mark.parametrize("kind", KINDS)
def test_the_reasons_credit_a_long_spotless_record_that_fell_silent(kind):
    context = replace(ending(kind), latest=None)
    result = forecast(record([POSITIVE] * 500, context.as_of - YEAR), context)
    assert "The deals that went well (500 of 500) raise the forecast." in result.details["reasons"]
