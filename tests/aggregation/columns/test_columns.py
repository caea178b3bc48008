"""Packed columns are a cache: whatever has happened, a score equals one worked out from the rows."""

import random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from aggregation import tasks
from aggregation.models import CommunityPass, Pack, Standing
from aggregation.passes import behind, finish_pass
from communities.feedback.ingest import ingest
from tests.portal import ALEX, PLAIN, T0, record, score, store

VALUES = {"positive": 1, "neutral": 0.5, "negative": 0}


@pytest.mark.parametrize("seed", range(3))
def test_no_score_is_stale_after_any_write(bazaar, monkeypatch, seed):
    monkeypatch.setattr("aggregation.columns.store.WORTH_EXTENDING", 3)
    monkeypatch.setattr("aggregation.columns.packed.COMPRESS_FROM", 1000)
    dice, truth = random.Random(seed), {}
    store(bazaar, record(id="first", time=T0), record(ratee="bo"))
    truth["first"] = record(id="first", time=T0)
    for _ in range(80):
        id_ = str(dice.randrange(150))
        if id_ in truth and dice.random() < 0.5:
            item = {"id": truth.pop(id_)["id"], "retracted": True}
        else:
            value, ratee = dice.choice(list(VALUES)), dice.choice([ALEX, ALEX, ALEX, "bo"])
            item = truth[id_] = record(value, ratee, id=id_, time=T0 + dice.randrange(9))
        ingest(bazaar, [item], pulled=False)
        if dice.random() < 0.3:
            finish_pass(bazaar.pk)

        reputation = 0  # ATA depends on the order: by time, then id.
        for each in sorted(truth.values(), key=lambda each: (each["time"], each["id"])):
            if each["ratee"] == ALEX and each["value"] != "neutral":
                reputation += 0.15 * (VALUES[each["value"]] - reputation)
        assert score(model="ata").score == pytest.approx(reputation)


def test_a_packed_account_is_scored_without_reading_its_rows(bazaar):
    store(bazaar, record(), record("negative"))
    with CaptureQueriesContext(connection) as queries:
        assert score(model="mean").score == 0.5
    assert not any("communities_feedback" in query["sql"] for query in queries)


def test_all_that_is_derived_can_be_deleted_and_made_again(bazaar):
    store(bazaar, record("positive", "bo"), record(rater="bo"), record("negative"))
    before = score(params=PLAIN).score
    for model in Pack, Standing, CommunityPass:
        model.objects.all().delete()
    assert score(params=PLAIN).score == 0.5
    tasks.run_pass(bazaar.pk)
    assert score(params=PLAIN).score == before == pytest.approx(2 / 3)
    assert not behind()


def test_a_new_rating_counts_before_the_pass_and_older_ones_keep_their_credibility(bazaar):
    store(bazaar, record("positive", "bo"), record(rater="bo"))
    store(bazaar, record("negative", rater="bo", time=T0 - 1), finish=False)
    assert score(params=PLAIN).score == pytest.approx(1 / 1.5)
    assert list(behind()) == [bazaar]
