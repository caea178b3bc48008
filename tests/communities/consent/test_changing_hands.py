"""An account that gets another owner: by a new address, by disowning, by a removed address or by a link."""

import pytest
from allauth.account.models import EmailAddress

from communities.adapters.base import Identity
from communities.consent import decisions
from communities.consent.addresses import claim_address
from communities.models import Address, CommunityState, Ratee
from communities.pull import pull_now
from tests.portal import ALEX, record, score, sign_up, store

BO = "bo@example.com"


@pytest.fixture
def shop(feed, alex):
    feed.consent("m1", email=ALEX)
    feed.feedback.append(record(ratee="m1"))
    pull_now(feed.community)
    return feed.community


@pytest.fixture(params=["moved", "disowned", "address removed"])
def lose_account(request, alex, feed, shop):
    def lose():
        if request.param == "moved":
            sign_up("bo", BO)
            feed.consent("m1", email=BO)
            pull_now(shop)
        elif request.param == "disowned":
            decisions.disown(alex.ratee, shop, shop.accounts.get(member_id="m1").pk)
        else:
            EmailAddress.objects.get(email=ALEX).delete()

    return lose


def actions(client):
    return list(client.ratee.consents.values_list("action", flat=True))


def settings_revision():
    return CommunityState.objects.get().settings_revision


def test_replies_and_certificates_do_not_outlive_the_ownership(alex, shop, lose_account):
    shop.feedback.update(reply="Sorry")
    link = alex.post("/me/certificates/", {"subject": ALEX, "preset": "balanced", "days": 1}).url
    lose_account()
    assert shop.feedback.get().reply == ""
    assert alex.get(link).context["check"].status == "revoked"
    assert len(actions(alex)) == 2


def test_which_ratings_are_ones_own_is_worked_out_again(feed, shop, lose_account):
    feed.consent("m2", email=ALEX)
    pull_now(shop)
    before = settings_revision()
    lose_account()
    assert settings_revision() > before


def test_an_account_that_moves_comes_under_its_new_owners_pause(feed, shop):
    bo = sign_up("bo", BO)
    feed.consent("m2", email=BO)
    pull_now(shop)
    decisions.pause(bo.ratee, shop)
    feed.consent("m1", email=BO)
    pull_now(shop)
    assert score("shop:m1") is None
    assert actions(bo) == ["given", "paused", "given"]


def test_a_file_does_not_change_the_address_that_the_feed_gave(shop):
    store(shop, record(ratee="m1"))
    assert (shop.accounts.get().email, shop.accounts.get().basis) == (ALEX, "partner")


@pytest.mark.parametrize("decide", [decisions.pause, decisions.withdraw])
def test_a_disowned_account_is_free_of_the_ratees_decisions(alex, feed, shop, decide):
    feed.consent("m2", email=ALEX)
    pull_now(shop)
    decisions.pause(alex.ratee, shop)
    decisions.disown(alex.ratee, shop, shop.accounts.get(member_id="m1").pk)
    assert score("shop:m1").count == 1
    decide(alex.ratee, shop)
    for consent in False, True:
        feed.consent("m1", consent, email=ALEX)
        pull_now(shop)
    assert score("shop:m1").count == 1


def test_a_disowned_account_goes_to_its_real_owner(alex, feed, shop):
    decisions.disown(alex.ratee, shop, shop.accounts.get().pk)
    feed.consent("m1", email=BO)
    pull_now(shop)
    assert score(BO).count == 1


@pytest.mark.parametrize("undo", [[decisions.resume], [decisions.withdraw, decisions.allow_again]])
def test_a_pause_that_has_ended_does_not_come_back(alex, feed, shop, undo):
    for decide in decisions.pause, *undo:
        decide(alex.ratee, shop)
    feed.consent("m2", email=ALEX)
    pull_now(shop, full=True)
    assert score("shop:m2").count == 1


def test_the_next_owner_of_a_paused_account_can_resume_it_for_good(alex, feed, shop):
    decisions.pause(alex.ratee, shop)
    bo = sign_up("bo", BO)
    feed.consent("m1", email=BO)
    pull_now(shop)
    assert score(BO) is None
    decisions.resume(bo.ratee, shop)
    for consent in False, True:
        feed.consent("m1", consent, email=BO)
        pull_now(shop)
    assert score(BO).count == 1


def test_an_address_that_another_user_verifies_takes_only_its_own_accounts(alex, shop, bazaar):
    decisions.link(alex.ratee, bazaar, Identity("linked"))
    other = sign_up("other")
    claim_address(other.user.pk, ALEX)
    assert [[each.member_id for each in who.ratee.accounts.all()] for who in (alex, other)] == [
        ["linked"],
        ["m1"],
    ]


def test_a_removed_address_without_accounts_is_forgotten(alex):
    EmailAddress.objects.get().delete()
    assert (list(Address.objects.all()), list(Ratee.objects.all())) == ([], [alex.ratee])


def test_a_link_takes_over_an_imported_account_under_the_ratees_pause(alex, bazaar):
    store(bazaar, record(), record(ratee="77"))
    decisions.pause(alex.ratee, bazaar)
    before = settings_revision()
    decisions.link(alex.ratee, bazaar, Identity("77"))
    assert score("bazaar:77") is None
    assert list(Ratee.objects.all()) == [alex.ratee]
    assert actions(alex) == ["given", "paused", "given"]
    assert settings_revision() > before


def test_a_link_after_a_withdrawal_lifts_it_for_that_account_and_outlasts_a_new_address(alex, bazaar):
    decisions.link(alex.ratee, bazaar, Identity("77"))
    decisions.withdraw(alex.ratee, bazaar)
    decisions.link(alex.ratee, bazaar, Identity("77"))
    EmailAddress.objects.create(user=alex.user, email=BO, verified=True)
    assert not bazaar.holds.filter(key=alex.ratee.accounts.get().key).exists()


def test_a_disowned_link_is_erased_since_nobody_else_consented(alex, bazaar):
    decisions.link(alex.ratee, bazaar, Identity("77"))
    decisions.disown(alex.ratee, bazaar, bazaar.accounts.get().pk)
    assert not bazaar.accounts.exists()
