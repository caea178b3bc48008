from dataclasses import replace

import pytest

from tests.aggregation.scoring.records import DAY
from tests.aggregation.scoring.verdict.histories import credible, deals, says, verdict

BAD_SELLER = "-+-+-" * 40
"""120 negative ratings out of 200."""


def copy_of(records, time=lambda time: time):
    """As another community holds them: every rater has another pseudonym."""
    return [each._replace(rater=each.rater + 10**12, time=time(each.time)) for each in records]


@pytest.mark.parametrize("weights", [(1, 1), (1, 3), (1e6, 3e6)])
def test_communities_count_by_weight_and_evidence(weights):
    found = verdict(credible("+" * 12), credible("-+++++", start=0.5), weights=weights)
    masses = weights[0] * 12 * 144 / 153, weights[1] * 6 * 36 / 45
    assert found.chance == pytest.approx((masses[0] * 16.75 / 17 + masses[1] * 9.75 / 11) / sum(masses))


def test_weight_0_leaves_a_community_out():
    good, bad = credible("+" * 30), credible("-" * 30, start=0.5)
    assert verdict(good, bad, weights=(1, 0)) == verdict(good)
    assert verdict(good, bad, weights=(0, 0)).level == "unproven"


@pytest.mark.parametrize(
    "ratings", [deals(BAD_SELLER), credible(BAD_SELLER), credible(BAD_SELLER, raters=range(15))]
)
def test_three_single_ratings_elsewhere_do_not_move_a_poor_seller(ratings):
    alone, lifted = verdict(ratings), verdict(ratings, *(credible("+", start=at) for at in (399, 400, 401)))
    assert (alone.level, lifted.level) == ("poor", "poor")
    assert lifted.chance == alone.chance


@pytest.mark.parametrize("count", [8, 100])
def test_one_uploaded_row_hardly_moves_a_good_seller(count):
    record, row = credible("+" * count, amount=100.0), credible("-", start=300, amount=1.0)
    alone, attacked = verdict(record, amount=300), verdict(record, row, amount=300, left_out=1)
    assert (alone.level, attacked.level) == ("good", "good")
    assert 0 < alone.chance - attacked.chance <= 0.02


def test_a_thin_record_elsewhere_neither_ends_a_run_of_complaints_nor_proves_an_amount():
    record, rows = credible("+" * 100 + "--", amount=30.0), credible("+++", start=400, amount=5000.0)
    found = verdict(record, rows, amount=5000)
    assert says(found, "2 of the last 5 reviewers complained")
    assert says(found, "up to about 30.00")


def test_a_solid_record_elsewhere_does_both():
    record, later = credible("+" * 100 + "--", amount=30.0), credible("+" * 30, start=400, amount=5000.0)
    assert verdict(record, later, amount=5000).level == "good"


def test_a_long_good_record_elsewhere_lifts_a_newcomer():
    here = deals("++", start=200.5)
    assert verdict(here).level == "unproven"
    assert verdict(here, deals("+" * 80)).level == "good"


def test_short_records_add_up():
    assert verdict(credible("++++"), credible("++++", start=10.5)).level == "good"


def test_a_poor_record_is_not_drowned_by_a_far_longer_good_one():
    found = verdict(credible("+" * 500), credible("-" * 12 + "+" * 5, start=0.5))
    assert found.chance > 0.95
    assert (found.level, found.flags[0]) == ("caution", "communities_disagree")
    assert found.reasons[0] == (
        "The communities disagree. The record in one is poor, with 12 complaints in 17 ratings. "
        "Elsewhere it is good, with 500 ratings without a complaint."
    )


def test_five_accounts_in_each_of_three_communities_do_not_turn_a_long_clean_record_poor():
    attacks = [credible("-----", start=start) for start in (100.1, 100.2, 100.3)]
    assert verdict(credible("+" * 30) + attacks[0], *attacks[1:], forecast=True).level == "caution"


@pytest.mark.parametrize("signs", ["++++", "+-++++++++" * 3])
@pytest.mark.parametrize(
    "time",
    [lambda t: t, lambda t: t // 1, lambda t: t // 60 * 60, lambda t: t // DAY * DAY + 5 * 3600],
    ids=["exact", "seconds", "minutes", "dates"],
)
def test_mirrored_ratings_count_once(signs, time):
    record = credible(signs, start=0.61234, days=2.01)
    once, twice = verdict(record), verdict(record, copy_of(record, time), copy_of(record))
    assert says(twice, "counted once")
    assert replace(twice, reasons=[each for each in twice.reasons if "counted once" not in each]) == once


def test_a_mirror_does_not_outvote_a_third_community():
    good, bad = credible("+" * 20), credible("-" * 20, start=0.5)
    assert verdict(good, copy_of(good), bad).chance == verdict(good, bad).chance


def test_a_record_that_was_moved_and_then_grew_counts_each_rating_once():
    old = credible("+-" + "+" * 18)
    found = verdict(old, copy_of(old[10:]) + credible("+" * 15, start=50))
    assert says(found, "34 of 35 ratings had no complaint")


def test_ratings_that_coincide_now_and_then_are_no_mirror():
    found = verdict(credible("+" * 20, days=2), credible("+" * 14, days=3))
    assert found.reasons == ["34 of 34 ratings had no complaint, over 39 days."]


def test_ratings_that_two_other_communities_both_hold_are_taken_off_once():
    shared = credible("+" * 20, start=0.3)
    grown = [copy_of(shared) + credible("+" * 4, start=start) for start in (50.1, 60.2, 70.4)]
    assert says(verdict(*grown), "32 of 32 ratings had no complaint")


def test_a_copy_by_worthless_raters_does_not_displace_the_original():
    record = credible("+" * 30, start=0.3)
    copy = [each._replace(rater=7) for each in record + credible("+", start=70)]
    assert verdict(record, copy).level == "good"


@pytest.mark.parametrize(("left_out", "level"), [(2, "good"), (3, "caution")])
def test_a_tenth_of_the_record_left_out_rules_out_good(left_out, level):
    assert verdict(credible("+" * 27), left_out=left_out).level == level
