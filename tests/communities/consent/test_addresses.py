"""A community changes a member's address, or a file names a ratee by theirs."""

import pytest
from allauth.account.models import EmailAddress

from aggregation.tasks import tidy
from communities.consent import decisions
from communities.models import Account
from communities.pull import pull_now
from tests.communities.consent.test_withdrawal import everything_stored
from tests.portal import ALEX, PASSWORD, record, score, sign_up, store

NEW = "new@example.com"


@pytest.fixture
def shop(feed, alex):
    feed.consent("m1", email=ALEX)
    feed.feedback.append(record(ratee="m1"))
    pull_now(feed.community)
    feed.community.feedback.update(reply="Thanks")
    return feed.community


def change_address(feed, email=NEW):
    feed.consent("m1", email=email)
    pull_now(feed.community)


@pytest.mark.parametrize("email", [NEW, "", "not an address"])
def test_a_claimed_account_stays_with_its_owner_who_can_erase_it(alex, feed, shop, notices, email):
    change_address(feed, email)
    pull_now(shop, full=True)
    assert "1 rating" in alex.get("/me/").text
    assert (shop.feedback.get().reply, score().count) == ("Thanks", 1)
    assert [each["user_ids"] for each in notices] == [[alex.user.pk]] * (email == NEW)
    alex.post("/me/delete/", {"password": PASSWORD})
    pull_now(shop, full=True)
    assert score("shop:m1") is None


def test_a_malformed_address_is_no_change_of_address(feed):
    for email in ALEX, "alex at example":
        change_address(feed, email)
    assert feed.community.accounts.get().email == ALEX
    assert "The member is kept without it" in feed.community.set_aside.get().reason


def test_the_new_address_gives_its_keeper_nobody_elses_accounts(alex, feed, shop, bazaar):
    store(bazaar, record(ratee=NEW))
    change_address(feed)
    assert (score().covers, score(NEW).covers) == (["shop"], ["bazaar"])


def test_verifying_the_new_address_and_removing_the_old_loses_nothing(alex, feed, shop):
    change_address(feed)
    EmailAddress.objects.create(user=alex.user, email=NEW, verified=True)
    EmailAddress.objects.get(email=ALEX).delete()
    assert (score(NEW).count, shop.feedback.get().reply) == (1, "Thanks")


@pytest.mark.parametrize("verified_first", [True, False])
def test_another_user_who_verifies_it_gets_the_account_and_the_first_is_told(
    alex, feed, shop, notices, verified_first
):
    steps = [lambda: change_address(feed), lambda: sign_up("owner", NEW)]
    for step in reversed(steps) if verified_first else steps:
        step()
    assert (score(), score(NEW).count) == (None, 1)
    assert any("not erased" in each["text"] and each["user_ids"] == [alex.user.pk] for each in notices)
    assert "Its feedback is not erased" in alex.get("/me/").text
    assert "its feedback is not deleted" in alex.get("/me/delete/").text


def test_a_kept_account_goes_to_its_address_when_an_admin_deletes_the_user(alex, feed, shop, notices):
    change_address(feed)
    notices.clear()
    alex.user.delete()
    assert (score(), score(NEW).count, notices) == (None, 1, [])


def test_disowning_a_files_account_leaves_no_trace_of_the_address(alex, bazaar):
    store(bazaar, record())
    url = f"/me/accounts/{bazaar.accounts.get().pk}/disown/"
    assert "it is erased with its feedback" in alex.get(url).text
    alex.post(url)
    assert (store(bazaar, record()).no_consent, score(f"bazaar:{ALEX}")) == (1, None)
    alex.post("/me/delete/", {"password": PASSWORD})
    assert ALEX not in everything_stored()


def test_such_an_account_that_an_earlier_release_kept_is_erased_too(alex, bazaar, monkeypatch):
    store(bazaar, record(), record(ratee="bo"))
    with monkeypatch.context() as patch:
        patch.setattr(decisions, "erase_disowned_addresses", lambda community: None)
        decisions.disown(alex.ratee, bazaar, alex.ratee.accounts.get().pk)
    assert Account.objects.count() == 2
    tidy()
    assert Account.objects.get().member_id == "bo"
