"""A pass that replays only what changed must leave exactly what a pass from scratch would."""

import random
from functools import partial

import pytest

from aggregation.columns import ratee
from aggregation.columns.latest import decode_latest
from aggregation.models import CommunityPass, Standing
from aggregation.passes import behind, finish_pass, replaying
from aggregation.scoring import with_standing
from communities.feedback.ingest import ingest
from communities.models import Community
from tests.portal import ALEX, T0, record, score, store

PEOPLE = [ALEX] * 6 + list("abcdefghijklmnop")
QUERIES = [{"model": "sporas"}, {"model": "forecast"}, {"params": {"credibility": "anchored"}}, {}]


def invented(dice, time, **fields):
    value = dice.choice(["positive"] * 5 + ["negative", "neutral", "odd"])
    return record(
        value, dice.choice(PEOPLE), rater=dice.choice([*PEOPLE, None, "outsider"]), time=time, **fields
    )


def results():
    found = [score(as_of=T0 + 1000, **query).communities[0] for query in QUERIES]
    return [(pytest.approx(each.score, abs=1e-12), each.count, each.excluded) for each in found]


@pytest.mark.parametrize("seed", range(3))
def test_recent_changes_give_what_starting_over_gives(bazaar, monkeypatch, seed):
    for name in "aggregation.columns.standing.BLOCK", "aggregation.columns.ratee.BLOCK":
        monkeypatch.setattr(name, 16)
    monkeypatch.setattr("aggregation.columns.store.WORTH_EXTENDING", 8)
    grown, partly = [], []
    grow, replay = ratee._grown, replaying._replay_recent
    monkeypatch.setattr(ratee, "_grown", lambda *given: grown.append(grow(*given)) or grown[-1])
    monkeypatch.setattr(replaying, "_replay_recent", lambda *given: partly.append(replay(*given)))
    dice = random.Random(seed)
    store(bazaar, *(invented(dice, T0 + second) for second in range(380)))

    for now in range(T0 + 400, T0 + 480, 4):
        results()
        changes = [invented(dice, now - dice.randrange(8), id=f"{now}-{n}") for n in range(3)]
        if dice.random() < 0.3:
            changes += [invented(dice, now - 9, id=f"{now - 4}-0"), {"id": f"{now - 8}-1", "retracted": True}]
        ingest(bazaar, changes)
        if dice.random() < 0.5:
            results()
        finish_pass(bazaar.pk)
        incremental, latest = results(), decode_latest(CommunityPass.objects.get().latest)

        finish_pass(bazaar.pk, afresh=True)
        with monkeypatch.context() as patch:
            patch.setattr(ratee, "_cache", type(ratee._cache)(10_000))
            assert results() == incremental
        again = decode_latest(CommunityPass.objects.get().latest)
        assert latest.standing["anchored"] == pytest.approx(again.standing["anchored"])
    assert len(partly) >= 10
    assert sum(map(bool, grown)) >= 5


def test_a_pass_that_was_cut_short_leaves_the_next_its_work(bazaar, monkeypatch):
    dice = random.Random(1)
    store(bazaar, *(invented(dice, T0 + second) for second in range(100)))
    store(
        bazaar,
        record(ratee="new", time=T0 + 200),
        record(ratee="z", rater="new", time=T0 + 201),
        finish=False,
    )
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(replaying, "_store_standing", lambda *given: 1 / 0)
        finish_pass(bazaar.pk)
    store(bazaar, record("negative", "z", time=T0 + 202))
    assert score("bazaar:z", params={"time_weight": 0}).score == pytest.approx(2 / 3)
    assert Standing.objects.filter(account__member_id="z").exists()


def test_a_past_forecast_ignores_what_came_later(bazaar):
    dice = random.Random(2)
    store(bazaar, *(invented(dice, T0 + second) for second in range(150)))
    before = score(model="forecast", as_of=T0 + 149)
    assert before.communities[0].details["fitted"]
    store(bazaar, *(record("negative", time=T0 + 200 + second) for second in range(2500)))
    assert score(model="forecast", as_of=T0 + 149).score == pytest.approx(before.score)
    assert score(model="forecast", as_of=T0 + 2700).score < 0.2


def test_a_restricted_community_gets_no_fit_and_still_only_replays_what_changed(bazaar, monkeypatch):
    Community.objects.filter(pk=bazaar.pk).update(restricted=True)
    monkeypatch.setattr(replaying, "LATEST_KEPT", 60)
    monkeypatch.setattr(replaying, "LATEST_NEEDED", 30)
    dice = random.Random(3)
    store(bazaar, *(invented(dice, T0 + second) for second in range(150)))
    assert CommunityPass.objects.get().fitted is None
    with monkeypatch.context() as patch:
        patch.delattr(replaying, "_replay_all")
        store(bazaar, *(invented(dice, T0 + 200 + second) for second in range(20)))
    incremental = results()
    finish_pass(bazaar.pk, afresh=True)
    assert results() == incremental


def test_what_an_earlier_release_stored_is_not_used_and_the_next_pass_replaces_it(bazaar, monkeypatch):
    dice = random.Random(4)
    with monkeypatch.context() as patch:
        patch.setattr(
            replaying, "with_standing", partial(with_standing, only=["derived", "sporas", "anchored"])
        )
        patch.setattr(replaying, "RECIPE", "derived sporas anchored forecast-1")
        old_fits = {"version": 1, "fits": [{"ratings": 135, "time": T0, "general": [9.0] * 33}]}
        patch.setattr(replaying, "fit", lambda ratings: old_fits)
        store(bazaar, *(invented(dice, T0 + second) for second in range(150)))
    before = score(model="forecast").communities[0]
    assert (before.details["fitted"], before.score) == (False, pytest.approx(0.85, abs=0.14))
    assert list(behind()) == [bazaar]
    finish_pass(bazaar.pk)
    assert CommunityPass.objects.get().fitted["version"] == 2
    assert not behind()
    assert score(model="forecast").communities[0].details["fitted"]
