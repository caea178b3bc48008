import random

import pytest

from aggregation.scoring.norms import norms_of
from tests.aggregation.scoring.records import DAY, NEGATIVE, POSITIVE, Record, columns


def member(ratee, good, bad=0, days=1.0):
    outcomes = [POSITIVE] * good + [NEGATIVE] * bad
    return [Record(at * days * DAY, outcome, ratee=ratee) for at, outcome in enumerate(outcomes)]


def test_the_usual_rate_leaves_out_the_busiest_and_the_worst_and_caps_the_others():
    community = member(1, 900) + member(2, 10, 30) + member(3, 396, 4) + member(4, 38, 2)
    # Member 3 counts as 1 complaint in 100. The prior adds 1 in 20.
    assert norms_of(columns(community))["usual_rate"] == pytest.approx((1 + 2 + 1) / (100 + 40 + 20))


def test_two_members_have_no_usual_rate():
    assert norms_of(columns(member(1, 500) + member(2, 50, 5)))["usual_rate"] is None


@pytest.mark.parametrize("seed", range(20))
def test_one_busy_ratee_cannot_set_the_usual_rate(seed):
    dice = random.Random(seed)
    peers = [each for peer in range(dice.choice([6, 40])) for each in member(peer, 98, dice.randint(1, 2))]
    count = dice.choice([50, 500, 50_000])
    bad = round(count * dice.choice([0, 0.1, 0.5, 1]))
    busy = member(-5, count - bad, bad, days=dice.choice([100 / count, 1]))
    rate, alone = (norms_of(columns(each))["usual_rate"] for each in (peers + busy, peers))
    assert rate == pytest.approx(alone, rel=0.2)


def test_one_member_cannot_set_what_counts_as_busy():
    peers = member(1, 28, days=0.5) + member(2, 28, days=0.25)
    assert norms_of(columns(peers + member(3, 500, days=0)))["busy"] == [1, 1, 2, 14]
