"""The guarantees in docs/reference/verdict.md, each on seeded random records. test_norms.py has one more."""

import random

import pytest

from tests.aggregation.scoring.verdict.marketplace import KINDS, Seller, judged

BEST_FIRST = ["good", "caution", "unproven", "poor"]
TWO, FIVE = [11, 12], [11, 12, 13, 14, 15]


@pytest.fixture(params=range(24))
def dice(request):
    return random.Random(request.param)


def any_record(dice):
    """Up to three spells, good or bad, slow or in a burst, by one-time buyers or a few regulars."""
    seller, start = Seller(dice.choice(KINDS)), dice.uniform(100, 900)
    regulars = dice.choice([None, None, range(20, 23), range(20, 40)])
    for _ in range(dice.randint(1, 3)):
        rate, end = dice.choice([0, 0, 0.02, 0.1, 0.4, 0.9]), start - dice.choice([0.001, 0.3]) * start
        signs = ["-" if dice.random() < rate else "+" for _ in range(dice.choice([1, 3, 8, 30, 100]))]
        seller, start = seller.rated(signs, start, end, dice, regulars), end
    return seller


def clean_record(dice, count, kind=None):
    return Seller(kind or dice.choice(KINDS)).rated("+" * count, dice.uniform(300, 700), 30, dice)


def test_one_more_complaint_never_raises_the_chance_or_improves_the_level(dice):
    sellers = [any_record(dice) for _ in range(dice.choice([1, 1, 2, 3]))]
    before, gap = judged(*sellers), dice.choice([1e-5, 0.01, 2])
    for number in range(12):
        at, ago = dice.randrange(len(sellers)), 30 - number * gap
        known = [dice.choice(sellers[at].records).rater] if dice.random() < 0.3 else None
        sellers[at] = sellers[at].rated("-", ago, ago, raters=known)
        after = judged(*sellers)
        assert after.chance <= before.chance + 1e-12
        assert BEST_FIRST.index(after.level) >= BEST_FIRST.index(before.level)
        assert (before.level, after.level) != ("caution", "unproven")
        before = after


@pytest.mark.parametrize("kind", ["ordinary", "troubled", "unfitted"])
def test_in_a_burst_each_complaint_counts_and_ten_make_a_long_record_poor(kind):
    seller = Seller(kind).rated("+" * 300, 600, 10)
    found = [judged(seller.rated("-" * count, 3, 1)) for count in (0, 1, 2, 5, 10, 20, 40)]
    assert [each.level for each in found] == ["good"] * 2 + ["caution"] * 2 + ["poor"] * 3
    assert [each.chance for each in found] == sorted({each.chance for each in found}, reverse=True)


@pytest.mark.parametrize("elsewhere", [False, True])
def test_two_accounts_cannot_keep_a_long_clean_record_out_of_good_while_others_praise_it(dice, elsewhere):
    seller = clean_record(dice, dice.choice([60, 300])).rated("+" * 20, 29, 1, dice)
    target = Seller(dice.choice(KINDS)) if elsewhere else seller
    target = target.rated("--", dice.choice([400, 30]), 30, raters=TWO)
    target = target.rated("-" * dice.choice([2, 50]), 29, 0, dice, TWO)
    assert judged(target, *[seller] * elsewhere).level == "good"


@pytest.mark.parametrize("elsewhere", [False, True])
def test_five_accounts_cannot_make_a_long_clean_record_poor(dice, elsewhere):
    seller = clean_record(dice, dice.choice([30, 60, 300]))
    target = Seller(dice.choice(KINDS)) if elsewhere else seller
    target = target.rated("-" * dice.choice([5, 20, 200]), dice.choice([0.1, 25, 500]), 0, dice, FIVE)
    found = judged(target, *[seller] * elsewhere)
    assert found.level != "poor"
    assert found.chance >= 0.7


def test_no_praise_elsewhere_gives_good_to_someone_who_is_clearly_worse_than_usual(dice):
    bad, count = dice.choice([(5, 5), (15, 50), (30, 500)])
    signs = dice.sample("-" * bad + "+" * (count - bad), count)
    elsewhere = [clean_record(dice, dice.choice([30, 900])) for _ in range(dice.randint(1, 4))]
    found = judged(Seller("ordinary").rated(signs, 900, 400, dice), *elsewhere)
    assert (found.level, "worse_than_usual" in found.flags) == ("caution", True)


def test_nor_does_copying_that_record_into_a_lenient_community_with_more_praise(dice):
    strict = Seller("ordinary").rated(dice.sample("-" * 30 + "+" * 470, 500), 900, 400, dice)
    lenient = strict._replace(kind=dice.choice(["troubled", "unfitted"])).rated("+" * 200, 300, 1, dice)
    assert judged(strict, lenient).level == "caution"


def test_one_community_cannot_make_a_long_good_record_poor_but_a_short_one_softens_nothing(dice):
    smear = Seller(dice.choice(KINDS)).rated("-" * dice.choice([6, 40, 400]), dice.choice([2, 300]), 0, dice)
    found = judged(clean_record(dice, dice.choice([30, 200])), smear)
    assert (found.level, "communities_disagree" in found.flags) == ("caution", True)
    found = judged(clean_record(dice, dice.choice([1, 8, 20])), smear)
    assert (found.level, found.chance) == ("poor", judged(smear).chance)


def test_copies_change_no_level(dice):
    """A copy is whole or stops early, in a community like the first or in one without other members."""
    sellers = [any_record(dice) for _ in range(dice.choice([1, 2]))]
    copies = []
    for _ in range(dice.randint(1, 5)):
        kind, records = dice.choice(sellers)
        kept = records[: dice.choice([len(records), len(records) // 2 + 1])]
        renamed = [each._replace(rater=each.rater + 10**12) for each in kept]
        copies.append(Seller(dice.choice([kind, "unfitted"]), renamed))
    assert judged(*copies, *sellers).level == judged(*sellers).level
