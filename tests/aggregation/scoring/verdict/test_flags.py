"""The sentences and the limits of the flags, in a marketplace where about 1 rating in 200 is negative."""

import random

import pytest

from aggregation.scoring import verdict_for
from aggregation.scoring.interval import wilson
from tests.aggregation.scoring.verdict.marketplace import NOW, Seller, judged, verdict

SELLER = Seller("ordinary")


def test_a_turn_is_told_in_counts_with_its_period_and_the_usual_rate():
    seller = SELLER.rated("+" * 66, 200, 20).rated("--+-+--+-+--+-", 15, 1)
    assert verdict(seller).reasons == [
        "9 of the last 14 reviewers complained, within 13 days. "
        "Before that, 0 of 66 ratings were complaints. About 1 complaint in 200 is usual in this community.",
        "3 of the last 5 reviewers complained, in the past 5 days.",
        "9 of 80 ratings were complaints, which is more than usual.",
        "71 of 80 ratings had no complaint, over 7 months.",
    ]


def test_after_a_turn_the_interval_rests_on_the_ratings_since():
    found = verdict(SELLER.rated("+" * 300, 600, 20).rated("-" * 10, 15, 1))
    assert found.interval == pytest.approx(wilson(found.chance, 10))


def test_where_fakes_dilute_the_complaints_their_true_share_is_given():
    seller = SELLER.rated("-+" * 10, 300, 20).rated("+" * 200, 2, 1.99)
    assert any("Complaints are 50% of the ratings that count" in each for each in verdict(seller).reasons)


def test_frequent_complaints_are_compared_with_the_usual_rate_where_that_is_known():
    signs = ("-" + "+" * 4) * 20
    assert (
        verdict(SELLER.rated(signs, 300, 1))
        .reasons[0]
        .endswith("1 complaint in 200 is usual in this community.")
    )
    assert verdict(Seller("unfitted").rated(signs, 300, 1)).reasons[0].endswith("more than usual.")


@pytest.mark.parametrize(("days", "flags"), [(360, ["recent_complaints"]), (370, [])])
@pytest.mark.parametrize("kind", ["ordinary", "traders"])
def test_a_run_of_complaints_lapses_after_a_year(kind, days, flags):
    found = judged(Seller(kind).rated("+" * 300, 900, 400).rated("--", days, days - 1))
    assert (list(found.flags), found.level) == (flags, "caution" if flags else "good")


def test_a_run_is_told_in_full_although_its_first_complaints_have_lapsed():
    """The praise elsewhere, one rating a day, has outlived all but the complaints of 8 and 4 days ago."""
    records = {"here": SELLER.rated("-" * 5, 20, 0), "elsewhere": SELLER.rated("+" * 300, 300.5, 0.5)}
    summaries = {name: each.summary() for name, each in records.items()}
    reasons = verdict_for(summaries, dict.fromkeys(records, 1), as_of=NOW).reasons
    assert "In one community: 5 of the last 5 reviewers complained, in the past 20 days." in reasons


@pytest.mark.parametrize(
    ("raters", "note"),
    [
        ([11], "30 complaints came from 1 account, which counts only once."),
        ([11, 12], "30 complaints came from 2 accounts, and each account counts only once."),
    ],
)
def test_a_good_verdict_explains_why_repeated_complaints_count_for_little(raters, note):
    found = verdict(SELLER.rated("+" * 200, 400, 1).rated("-" * 30, 100, 0, raters=raters))
    assert found.level == "good"
    assert found.reasons == ["200 of 230 ratings had no complaint, over 13 months.", note]


@pytest.mark.parametrize(("days", "flags"), [(720, []), (740, ["inactive"])])
def test_two_years_without_praise_are_inactive_whatever_complaint_follows(days, flags):
    seller = SELLER.rated("+" * 300, days + 300, days - 1)
    assert list(judged(seller).flags) == list(judged(seller.rated("-", 1, 1)).flags) == flags


@pytest.mark.parametrize(("count", "days"), [(100, 1e-5), (12, 0.01), (30, 0.5), (60, 5)])
def test_a_burst_of_praise_from_new_accounts_is_suspect_and_counts_for_little(count, days):
    newcomer = SELLER.rated("+" * count, 20, 20 - days).rated("++++", 12, 0)
    assert (judged(newcomer).level, "suspected_fakes" in judged(newcomer).flags) == ("unproven", True)


def test_fakes_that_an_enemy_sends_leave_a_good_record_good():
    found = judged(SELLER.rated("+" * 100, 300, 3).rated("+" * 100, 2, 1.99))
    assert (found.level, list(found.flags)) == ("good", ["suspected_fakes"])


def test_fakes_do_not_hide_a_turn():
    turned = SELLER.rated("+" * 100, 300, 30).rated("-" * 12, 20, 3)
    assert judged(turned.rated("+" * 500, 2, 1.99)).level == "poor"
    assert judged(SELLER.rated("+" * 500, 30, 29.99).rated("-" * 12, 29.9, 29)).level == "poor"


@pytest.mark.parametrize("kind", ["ordinary", "unfitted"])
def test_a_steadily_busy_seller_is_not_suspect(kind):
    assert judged(Seller(kind).rated("+" * 900, 30, 0, random.Random(1)))[::2] == ("good", {})


def test_a_burst_by_raters_of_high_standing_is_not_suspect():
    assert "suspected_fakes" not in judged(Seller("traders").rated("+" * 100, 2, 1.99)).flags


def test_the_few_complaints_of_a_large_sale_are_no_turn():
    found = judged(SELLER.rated("+" * 200, 400, 5).rated(("+" * 59 + "-") * 10 + "+" * 10, 3, 1))
    assert found.chance > 0.92
    assert "turned_worse" not in found.flags
