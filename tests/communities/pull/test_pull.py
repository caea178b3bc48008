import pytest

from communities.feedback.ingest import Tally
from communities.models import Account, Address, Consent, Feedback, Ratee, SetAside
from communities.partner import FileSource, PartnerServer
from communities.pull import pull_now
from tests.communities.adapters.standins.server import Answer
from tests.portal import ALEX, T0, add_community, record, run, score, store, stored


@pytest.fixture
def shop(feed):
    feed.consent(ALEX)
    feed.feedback += [record(id=str(number)) for number in range(7)]
    assert pull_now(feed.community).tally == Tally(added=7)
    feed.requests.clear()
    return feed.community


def test_a_second_pull_resumes_and_changes_nothing(feed, shop):
    assert pull_now(shop).tally == Tally()
    assert [(r.path, r.query["cursor"]) for r in feed.requests] == [("/members", "1"), ("/feedback", "7")]


def test_edits_and_retractions_reach_the_score(feed, shop):
    assert score(model="mean").score == 1
    feed.feedback += [record("negative", id="0"), {"id": "1", "retracted": True}]
    assert pull_now(shop).tally == Tally(changed=1, removed=1)
    assert score(model="mean").score == 5 / 6


def test_late_consent_fetches_the_past(feed, shop):
    feed.feedback += [record(ratee="bo") for _ in range(5)]
    assert pull_now(shop).tally == Tally(no_consent=5)
    assert score("shop:bo") is None

    feed.consent("bo")
    assert pull_now(shop).tally == Tally(added=5)
    assert score("shop:bo").count == 5
    feed.requests.clear()
    pull_now(shop)
    assert not any("member" in request.query for request in feed.requests)


def test_a_backfill_that_broke_off_is_finished_later(feed, shop):
    feed.feedback += [record(ratee="bo") for _ in range(5)]
    pull_now(shop)
    feed.consent("bo")
    feed.before = lambda r: Answer(status=500) if r.query.get("member") and r.query.get("cursor") else None
    assert pull_now(shop).error
    feed.before = lambda request: None
    assert pull_now(shop).tally == Tally(added=2)


def test_refusal_erases_everything_and_consent_brings_it_back(feed, shop):
    feed.consent(ALEX, False)
    assert pull_now(shop).tally == Tally(removed=7)
    assert score() is None
    assert not any(model.objects.exists() for model in (Feedback, Account, Address, Ratee, Consent))

    feed.consent(ALEX)
    pull_now(shop)
    assert score().count == 7


def test_empty_pages_do_not_end_a_feed(feed):
    feed.consent(ALEX)
    feed.feedback.append(record())
    gap = {"items": [], "cursor": "00", "more": True, "extra": 1}
    feed.before = lambda request: None if request.query.get("cursor") else gap
    assert pull_now(feed.community).tally == Tally(added=1)


def test_a_bad_member_is_set_aside_without_their_id(feed, shop):
    feed.consent("bo-the-member", "yes")
    assert pull_now(shop).tally == Tally(set_aside=1)
    assert "bo-the-member" not in str(SetAside.objects.values().get())
    feed.consent("bo-the-member")
    pull_now(shop)
    assert not SetAside.objects.exists()


def test_accounts_with_one_address_are_one_ratee_until_it_changes(feed, shop, bazaar):
    store(bazaar, record(ratee="cy@example.com"))
    feed.consent("m1", email="CY@example.com")
    feed.feedback.append(record(ratee="m1"))
    pull_now(shop)
    assert score("shop:m1").covers == score("Cy@Example.com").covers == ["bazaar", "shop"]

    feed.consent("m1", email="dee@example.com")
    pull_now(shop)
    assert score("cy@example.com").covers == ["bazaar"]
    assert score("dee@example.com").covers == ["shop"]


def test_a_full_read_removes_what_is_no_longer_listed_but_not_imports(feed, shop, tmp_path):
    (tmp_path / "old.csv").write_text(f"id,ratee,value,time\nfile,{ALEX},neutral,{T0}\nf2,dee,neutral,{T0}\n")
    run("import_feedback", "shop", tmp_path / "old.csv", "--consent-attested")
    feed.consent("bo")
    pull_now(shop)
    del feed.feedback[2], feed.members[1]
    feed.feedback[0]["time"] = "junk"
    assert pull_now(shop, full=True).tally == Tally(unchanged=5, removed=1, set_aside=1)
    assert sorted(stored(shop)) == ["0", "1", "3", "4", "5", "6", "f2", "file"]
    assert sorted(shop.accounts.values_list("member_id", flat=True)) == [ALEX, "dee"]


def test_a_full_read_that_breaks_off_removes_nothing(feed, shop):
    del feed.feedback[0]
    feed.before = lambda request: Answer(status=503) if request.query.get("cursor") == "3" else None
    assert pull_now(shop, full=True).error
    assert len(stored(shop)) == 7


@pytest.mark.parametrize("old", [{"consent": False}, {"email": "old@example.com"}])
@pytest.mark.parametrize("between", [0, 4])
def test_a_full_read_does_not_act_again_on_what_a_log_has_since_taken_back(feed, shop, old, between):
    feed.members.append(feed.members[0] | old)
    for number in range(between):
        feed.consent(str(number))
    feed.consent(ALEX)
    pull_now(shop)
    before = [list(model.objects.values()) for model in (Feedback, Consent)]
    assert pull_now(shop, full=True).tally == Tally(unchanged=7)
    assert [list(model.objects.values()) for model in (Feedback, Consent)] == before


def test_a_file_does_not_outrank_a_refusal_in_the_feed(feed, shop):
    feed.consent(ALEX, False)
    feed.consent("bo", False)
    pull_now(shop)
    assert store(shop, record(), record(ratee="bo")) == Tally(no_consent=2)
    feed.consent("bo")
    pull_now(shop)
    assert store(shop, record(ratee="bo")) == Tally(added=1)


def test_editing_a_served_file_takes_effect_with_a_plain_pull(db, tmp_path):
    path = tmp_path / "ratings.csv"
    path.write_text(f"ratee,value,time\nana,5,{T0}\nana,4,{T0 + 1}\nbo,1,{T0}\n")
    with PartnerServer(FileSource(path), "token") as server:
        community = add_community("crafts", "stars", url=server.url, token="token")
        pull_now(community)
        path.write_text(f"ratee,value,time\nana,2,{T0}\n")
        assert pull_now(community).tally == Tally(changed=1, removed=2)
    assert score("crafts:ana").score == 0.25
    assert score("crafts:bo") is None


def test_a_file_does_not_bring_back_a_member_whom_the_feed_dropped(feed, shop):
    feed.consent("bo")
    pull_now(shop)
    del feed.members[1]
    pull_now(shop, full=True)
    assert store(shop, record(ratee="bo")) == Tally(no_consent=1)


def test_a_refusal_erases_even_if_consent_follows_in_the_same_pull(feed, shop):
    feed.consent(ALEX, False)
    feed.consent(ALEX)
    assert pull_now(shop).tally == Tally(removed=7, added=7)
