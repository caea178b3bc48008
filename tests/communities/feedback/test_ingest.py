import pytest
from django.db import IntegrityError, connection
from django.test.utils import CaptureQueriesContext

from communities.db.keys import WrongKey
from communities.feedback.ingest import Tally, ingest
from communities.feedback.records import parse_record
from communities.models import Account, Feedback, Outcome, SetAside
from tests.portal import ALEX, add_community, record, store, stored


def test_the_same_id_replaces_and_a_retraction_removes(bazaar):
    assert store(bazaar, record(id="a"), record(id="b"), record(id="c")) == Tally(added=3)
    tally = ingest(bazaar, [record("negative", id="a"), {"id": "b", "retracted": True}])
    assert tally == Tally(changed=1, removed=1)
    assert stored(bazaar) == {"a": "negative", "c": "positive"}


def test_the_last_word_in_a_batch_wins(bazaar):
    gone = {"id": "a", "retracted": True}
    store(bazaar, record(id="a"), gone, record("neutral", id="a"), record(id="b"), gone | {"id": "b"})
    assert stored(bazaar) == {"a": "neutral"}


def test_a_repeat_changes_nothing_not_even_a_revision(bazaar):
    full = record(rater="bo", amount=1.1, currency="eur", dimensions={"b": 1, "a": 2}, time=1289241911.72836)
    store(bazaar, full)
    before = Account.objects.values().get()
    assert ingest(bazaar, [full], pulled=False) == Tally(unchanged=1)
    assert Account.objects.values().get() == before


def test_an_item_that_is_stored_as_it_was_sent_is_not_checked_again(bazaar, monkeypatch):
    store(bazaar, record(id="from a file"))
    items, parsed, listed = [record(id=7), record(id="b", rater="bo")], [], []
    ingest(bazaar, items)
    monkeypatch.setattr(
        "communities.feedback.ingest.parse_record", lambda item: parsed.append(item) or parse_record(item)
    )
    edited = items[1] | {"comment": "Late"}
    assert ingest(bazaar, [items[0], edited], listed=listed) == Tally(changed=1, unchanged=1)
    assert (parsed, listed) == ([edited], ["7", "b"])


def test_an_item_is_not_skipped_if_anything_came_between(bazaar):
    good = record(id="a")
    store(bazaar, record(id="from a file"))
    ingest(bazaar, [good])
    ingest(bazaar, [good | {"value": "negative"}, good], listed=[])
    assert stored(bazaar)["a"] == "positive"
    store(bazaar, good | {"value": "negative"})
    assert ingest(bazaar, [good], listed=[]) == Tally(changed=1)
    ingest(bazaar, [good | {"time": "junk"}])
    ingest(bazaar, [good], listed=[])
    assert not SetAside.objects.exists()


def test_nothing_is_stored_about_someone_who_does_not_consent(bazaar):
    store(bazaar, record(id="a"))
    Feedback.objects.update(pulled=True)
    tally = ingest(bazaar, [record(ratee="bo"), record(ratee="bo", time="junk"), record(ratee="bo", id="a")])
    assert tally == Tally(no_consent=3, removed=1)
    assert not Feedback.objects.exists()
    assert not SetAside.objects.exists()


def test_a_bad_record_is_set_aside_until_a_good_one_replaces_it(bazaar):
    tally = store(bazaar, record(id="a"), record(id="b", time="junk", rater="secret-rater"), record(id="c"))
    assert tally == Tally(added=2, set_aside=1)
    aside = SetAside.objects.get()
    assert (aside.reference, aside.reason) == ("b", "time: 'junk' is neither RFC 3339 nor Unix seconds")
    assert "junk" in aside.content
    assert "secret-rater" not in aside.content

    ingest(bazaar, [record(id="b")])
    assert not SetAside.objects.exists()


@pytest.mark.parametrize(
    "bad",
    [{"amount": "Best Offer"}, {"comment": "a\0b"}, {"comment": "\ud83d", "rater": [1], "role": "boss"}],
)
def test_a_bad_optional_field_costs_that_field_with_a_note_until_it_is_mended(bazaar, bad):
    assert store(bazaar, record(id="a", currency="EUR", **bad)) == Tally(added=1)
    assert Feedback.objects.values_list("currency", "amount", "comment").get() == ("EUR", None, "")
    assert all(f"{field}: " in SetAside.objects.get(reference="a").reason for field in bad)
    ingest(bazaar, [record(id="a")])
    assert not SetAside.objects.exists()


def test_a_bad_edit_leaves_the_good_version(bazaar):
    store(bazaar, record(id="a"))
    assert ingest(bazaar, [record(None, id="a"), 7, None]) == Tally(set_aside=3)
    assert stored(bazaar) == {"a": "positive"}


def test_a_rater_is_a_hash_that_joins_their_account_in_that_community_only(bazaar):
    forum = add_community("forum")
    for community in bazaar, forum:
        store(community, record(rater="bo"), record(ratee="bo"))
    keys = [Feedback.objects.get(community=each, account__email=ALEX).rater_key for each in (bazaar, forum)]
    assert keys[0] == Account.objects.get(community=bazaar, member_id="bo").key
    assert keys[0] != keys[1]


def test_another_rater_key_is_refused(bazaar, settings):
    settings.ORAS_RATER_KEY = "lost and made anew"
    with pytest.raises(WrongKey, match="Restore keys/rater"):
        ingest(bazaar, [record()])


def test_a_batch_takes_as_many_queries_whatever_its_size(bazaar):
    store(bazaar, record())
    counts = []
    for size in 200, 3000:
        with CaptureQueriesContext(connection) as queries:
            ingest(bazaar, [record() for _ in range(size)])
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (Feedback, {"external_id": "same"}),
        (Feedback, {"amount": -1}),
        (Feedback, {"role": "other"}),
        (Feedback, {"value": ""}),
        (Feedback, {"time": -1}),
        (Account, {"member_id": "same"}),
        (Account, {"basis": "rumour"}),
        (Outcome, {"value": 1.5}),
        (Outcome, {"low": 1}),
        (Outcome, {"low": 2, "high": 1}),
        (Outcome, {"polarity": 2}),
    ],
)
def test_the_database_guards_the_invariants(bazaar, model, change):
    store(bazaar, record(), record(ratee="bo"))
    with pytest.raises(IntegrityError):
        model.objects.update(**change)
