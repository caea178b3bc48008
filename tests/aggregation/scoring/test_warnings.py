import json
from dataclasses import asdict

import pytest

from aggregation.lab.market import market
from aggregation.scoring import (
    Context,
    fit,
    global_score,
    local_score,
    warnings_for,
    warnings_for_result,
    with_standing,
)
from tests.aggregation.scoring.records import DAY, NEGATIVE, POSITIVE, Record, after, columns, series


def evidence(code, records, context=None, amount=None, **query):
    ratings, context = columns(records), context or after(records)
    found = warnings_for(ratings, context, local_score(ratings, context, **query), amount=amount)
    json.dumps([asdict(each) for each in found], allow_nan=False)
    return next((each.evidence for each in found if each.code == code), None)


def test_a_recent_drop_is_measured_against_the_ratings_before_and_up_to_as_of():
    records = series([POSITIVE] * 13 + [NEGATIVE] * 2)
    assert evidence("recent_drop", records) == {
        "latest": 5,
        "latest_negative": 2,
        "earlier": 10,
        "earlier_negative": 0,
    }
    assert evidence("recent_drop", records, Context(as_of=14 * DAY)) is None
    assert evidence("recent_drop", series([POSITIVE, NEGATIVE] * 10)) is None


BURST = [*series([POSITIVE] * 10, reported=1), *(Record(100 * DAY + each, POSITIVE) for each in range(4))]


def test_a_burst_from_new_accounts_shows_for_a_week():
    assert evidence("new_account_burst", BURST) == {
        "days": 7,
        "ratings": 4,
        "from_new_accounts": 4,
        "usual": 0,
    }
    assert evidence("new_account_burst", BURST, Context(as_of=108 * DAY)) is None


def test_a_steady_flow_of_new_accounts_is_no_burst():
    assert evidence("new_account_burst", series([POSITIVE] * 100, reported=[1, None] * 50)) is None


def test_there_is_no_burst_where_nobody_has_standing():
    assert evidence("new_account_burst", BURST[10:]) is None
    fitted = fit(with_standing(market(1000, mutual=False).ratings))
    fitted["fits"][-1]["time"] = 0
    assert evidence("new_account_burst", BURST, Context(as_of=101 * DAY, fitted=fitted)) is None


@pytest.mark.parametrize("count", [40, 20_000])
def test_a_few_raters_show_by_their_share_of_what_was_counted(count):
    records = series([POSITIVE] * count, rater=[each % 4 or None for each in range(count)])
    found = evidence("few_raters", records, model="mean")
    assert found == {"raters": 3, "share": pytest.approx(0.75, abs=0.03), "ratings": count}
    assert evidence("few_raters", records, filters={"latest_per_rater": True}) is None
    assert evidence("few_raters", records, model="median") is None


def test_small_deals_compares_with_the_largest_that_went_well_however_old():
    records = series([POSITIVE, NEGATIVE] + [POSITIVE] * 600, amount=[20, 900] + [1] * 600)
    assert evidence("small_deals", records, amount=100) == {"largest": 20, "amount": 100}
    assert evidence("small_deals", records, amount=99) is None
    assert evidence("small_deals", records) is None
    assert evidence("small_deals", series([POSITIVE]), amount=100) is None


def test_no_ratings_raise_no_warning():
    nothing, context = columns([]), Context(as_of=0)
    assert warnings_for(nothing, context, local_score(nothing, context), amount=5) == []
    assert on_result(shop=[]) == {}


def on_result(weights=None, **outcomes):
    scores = {
        name: local_score(columns(series(each)), Context(as_of=99 * DAY)) for name, each in outcomes.items()
    }
    overall = global_score(scores, weights or dict.fromkeys(scores, 1))
    return {each.code: each.evidence for each in warnings_for_result(scores, overall)}


def test_communities_disagree_only_if_both_count_and_are_sure():
    both = {"shop": [POSITIVE] * 20, "forum": [NEGATIVE] * 20}
    assert on_result(**both) == {
        "communities_disagree": {
            "highest": {"community": "shop", "score": 1},
            "lowest": {"community": "forum", "score": 0},
        }
    }
    assert on_result({"shop": 1, "forum": 0}, **both) == {}
    assert on_result(shop=[POSITIVE] * 3, forum=[NEGATIVE]) == {}


def test_too_little_data_is_a_short_record_with_few_good_deals():
    assert on_result(shop=[POSITIVE], forum=[POSITIVE, NEGATIVE]) == {
        "too_little_data": {"ratings": 3, "not_negative": 2}
    }
    assert on_result(shop=[POSITIVE], forum=[POSITIVE] * 2) == {}
    assert on_result(shop=[NEGATIVE] * 10) == {}
