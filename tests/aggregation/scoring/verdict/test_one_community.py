"""Each rule for the record alone and, where it has a `forecast` argument, blended with a forecast too."""

import pytest

from aggregation.scoring import (
    Context,
    InvalidParam,
    Verdict,
    fit,
    summarise_record,
    verdict_for,
    with_standing,
)
from aggregation.scoring.interval import wilson
from aggregation.scoring.verdict import evidence
from tests.aggregation.scoring import twins
from tests.aggregation.scoring.records import DAY, NEUTRAL, columns
from tests.aggregation.scoring.shops import shops
from tests.aggregation.scoring.verdict.histories import (
    SELLER,
    as_records,
    credible,
    deals,
    says,
    summary,
    verdict,
)

either = pytest.mark.parametrize("forecast", [False, True])
FIVE = [1, 2, 3, 4, 5]


def test_a_record_starts_from_five_ratings_at_the_usual_rate():
    found = verdict(credible("+-+++-++++++"))
    assert found.chance == pytest.approx((10 + 5 * 0.95) / (12 + 5))
    assert found.interval == pytest.approx(wilson(found.chance, 12))
    assert (found.level, found.reasons[0]) == ("caution", "10 of 12 ratings had no complaint, over 22 days.")


@pytest.mark.parametrize(
    ("signs", "level"),
    [
        ("+++", "unproven"),
        ("+++++", "unproven"),
        ("+" * 30, "good"),
        ("-+++" * 8 + "+", "caution"),
        ("--+" * 10, "poor"),
    ],
)
@either
def test_the_levels(signs, level, forecast):
    found = verdict(credible(signs), forecast=forecast)
    assert found.level == level
    assert (found.chance is None) == (found.interval is None) == (level == "unproven")


def test_one_complaint_is_no_verdict_without_a_forecast_or_from_a_stranger():
    assert verdict(credible("-")).level == verdict(deals("-")).level == "unproven"
    founders = [each._replace(ratee=7) for each in credible("+" * 12)]
    assert verdict(founders + deals("-", start=30), forecast=True).level == "unproven"


def test_no_ratings_are_unproven():
    nothing = summarise_record(columns(credible("+", start=5)), Context(as_of=DAY))
    found = verdict_for({"shop": nothing}, {"shop": 1}, as_of=DAY)
    assert (found.level, found.reasons) == ("unproven", ["There are no ratings to go by."])


def test_a_role_counts_only_its_own_ratings():
    record = credible("+" * 12, role="seller") + credible("-" * 8, start=1, role="buyer")
    assert summary(record, role="seller").chance == pytest.approx((12 + 4.75) / 17)
    assert summary(record, role="buyer").chance == pytest.approx(1 - twins.change_point_risk("-" * 8, 0.05))
    with pytest.raises(InvalidParam, match="role"):
        summary(record, role="thief")


@either
def test_five_accounts_prove_nothing_however_often_they_praise(forecast):
    assert verdict(credible("+" * 100, days=40, raters=FIVE), forecast=forecast).level == "unproven"


@either
def test_a_run_of_complaints_gives_caution_at_once_and_good_deals_end_it(forecast):
    past, run = credible("+" * 300), credible("--", start=600)
    assert verdict(past, forecast=forecast).level == "good"
    found = verdict(past + run, forecast=forecast)
    assert (found.level, found.flags) == ("caution", ["recent_complaints"])
    assert found.reasons[0].startswith("2 of the last 5 reviewers complained, in the past 2 days.")
    assert found.chance > (0.6 if forecast else 0.9)
    assert verdict(past + run + credible("+" * 40, start=604), forecast=forecast).level == "good"


def test_one_rater_who_complains_again_and_again_is_no_run():
    assert verdict(credible("+" * 100) + credible("---", start=200, raters=[1])).level == "good"


def test_a_regular_counts_once_and_their_complaint_in_proportion_to_their_praise():
    found = verdict(credible("-" + "+" * 35, raters=range(12)))
    assert found.chance == pytest.approx((12 + 4.75) / (12 + 1 / 2 + 5))


@pytest.mark.parametrize("praiser", [{}, {"raters": [1], "reported": 1.0}], ids=["new accounts", "a friend"])
def test_fake_praise_does_not_bury_a_run_of_complaints(praiser):
    record = credible("+" * 100 + "---") + deals("+" * 30, start=205, days=0.01, **praiser)
    assert says(verdict(record, forecast=True), "3 of the last 5 reviewers complained")


@either
@pytest.mark.parametrize("past", ["+" * 20, "+" * 200, ("+" * 9 + "-" + "+" * 10) * 3])
@pytest.mark.parametrize(("count", "days"), [(5, 0.001), (5, 7), (200, 10)])
def test_five_accounts_never_turn_a_long_clean_record_poor(past, count, days, forecast):
    attack = credible("-" * count, start=400, days=days, raters=FIVE)
    assert verdict(credible(past) + attack, forecast=forecast).level == "caution"


@either
def test_many_accounts_do(forecast):
    assert verdict(credible("+" * 20 + "-" * 25), forecast=forecast).level == "poor"


@either
def test_a_good_spell_does_not_erase_a_bad_past(forecast):
    assert verdict(credible("-" * 120 + "+" * 80), forecast=forecast).level == "poor"


@either
def test_a_record_built_on_far_smaller_deals_is_not_good(forecast):
    record = credible("+" * 60, amount=40.0)
    assert verdict(record, amount=199, forecast=forecast).level == "good"
    found = verdict(record, amount=200, forecast=forecast)
    assert (found.level, found.chance) == ("caution", verdict(record, forecast=forecast).chance)
    assert found.reasons[0] == (
        "The record proves deals of up to about 40.00, far below your 200.00. "
        "The chance is for deals like the past ones."
    )
    assert found.flags == ["larger_deal"]


@pytest.mark.parametrize(("large_deals", "level"), [(5, "caution"), (6, "good")])
def test_it_takes_more_than_five_raters_to_prove_an_amount(large_deals, level):
    record = credible("+" * 60, amount=40.0) + credible("+" * large_deals, start=120, amount=900.0)
    assert verdict(record, amount=900).level == level


def test_an_amount_that_cannot_be_checked_is_said_to_be_so():
    found = verdict(credible("+" * 30), amount=900)
    assert found.level == "good"
    assert says(found, "could not be checked")


@pytest.mark.parametrize("raters", [None, [None]], ids=["one-time buyers", "unnamed buyers"])
@pytest.mark.parametrize("others", [0, 2000])
def test_a_long_clean_record_is_good_where_buyers_are_never_rated_and_votes_have_two_values(raters, others):
    community = as_records(shops(others)) if others else []
    assert verdict(community + deals("+" * 60, start=480, raters=raters)).level == "good"
    assert verdict(community + deals("-+-" * 20, start=480, raters=raters)).level == "poor"


def test_praise_by_raters_without_standing_proves_nothing_where_others_have_it():
    founders = [each._replace(ratee=7) for each in credible("+" * 12)]
    found = verdict(founders + deals("+" * 100, start=30), forecast=True)
    assert found.level == "unproven"
    assert says(found, "count for little")


def test_only_the_end_of_a_long_record_is_read_unless_it_is_a_flood(monkeypatch):
    monkeypatch.setattr(evidence, "TAIL", 120)
    found = verdict(credible("-" * 50 + "+" * 121))
    assert found.reasons == ["120 of the latest 120 ratings had no complaint, over 8 months."]
    flooded = credible("-" * 50) + credible("+" * 120, start=100, days=0.01, raters=[1, 2, 3])
    assert verdict(flooded).level == "poor"


def test_an_old_record_is_said_to_be_old():
    record = summarise_record(columns(credible("+" * 30)), Context(as_of=458 * DAY, ratee=(SELLER,)))
    found = verdict_for({"shop": record}, {"shop": 1}, as_of=458 * DAY)
    assert found.reasons[-1] == "The latest good rating is 13 months old."


@pytest.mark.parametrize(
    ("count", "days", "level"),
    [(6, 3, "good"), (5, 4, "unproven"), (40, 0.34, "unproven"), (8, 2, "good")],
)
def test_good_needs_praise_on_six_days_that_span_fourteen(count, days, level):
    found = verdict(credible("+" * count, days=days) + credible("+", start=0.1))
    assert (found.level, found.flags) == (level, ["short_history"] * (level == "unproven"))


@pytest.mark.parametrize(("neutral", "level"), [(15, "good"), (16, "caution")])
def test_a_record_that_is_mostly_neutral_is_not_good(neutral, level):
    record = credible("+" * 30)
    record[:neutral] = [each._replace(outcome=NEUTRAL) for each in record[:neutral]]
    assert verdict(record).level == level


def test_a_fit_that_release_0_2_stored_is_still_read():
    ratings = with_standing(columns(credible("+" * 60)))
    fitted = fit(ratings)
    for each in fitted["fits"]:
        each["beats_record"] = False
        del each["norms"]
    record = summarise_record(ratings, Context(as_of=120 * DAY, ratee=(SELLER,), fitted=fitted))
    assert verdict_for({"shop": record}, {"shop": 1}, as_of=120 * DAY).level == "good"


def test_a_verdict_can_be_made_with_the_four_released_fields():
    assert Verdict("good", 0.99, (0.9, 1.0), []).flags == []
