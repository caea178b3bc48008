"""A proof depends on the accounts that it covers, and on no stranger."""

from importlib import import_module

import pytest
from django.apps import apps
from django.test import Client

from aggregation.models import Certificate, PublicProfile
from communities.consent import decisions
from communities.pull import pull_now
from oras.models import User
from tests.portal import ALEX, accept_accounts, add_community, record, run, score, sign_up, store

NOTE = "is not counted any more"


@pytest.fixture(autouse=True)
def good_name(alex, bazaar):
    store(bazaar, record())


def prove(alex):
    alex.post("/me/public/", {"handle": "alex"})
    alex.certificate = alex.post("/me/certificates/", {"subject": ALEX, "preset": "balanced", "days": 1}).url


def proofs(alex):
    """The certificate's status, and whether the profile is dark, lit, or lit with a note."""
    profile = Client().get("/p/alex/")
    shown = "dark" if profile.status_code == 404 else "noted" if NOTE in profile.text else "lit"
    return Client().get(alex.certificate).context["check"].status, shown


def attest(feed, member="m1", email=ALEX, consent=True):
    feed.consent(member, consent, email=email)
    feed.feedback.append(record("negative", member))
    pull_now(feed.community)
    accept_accounts()


def disown(alex, feed, member="m1", **form):
    alex.post(f"/me/accounts/{feed.community.accounts.get(member_id=member).pk}/disown/", form)


def test_a_stranger_who_lists_and_unlists_an_address_revokes_nothing(alex, feed, notices):
    prove(alex)
    for consent in True, False, True, False:
        attest(feed, consent=consent)
    assert proofs(alex) == ("valid", "noted")
    assert {each["kind"] for each in notices} == {"account"}


def test_nor_does_one_who_moves_the_account_to_a_blocked_address(alex, feed):
    decisions.block(sign_up("bo", "bo@example.com").ratee, feed.community)
    prove(alex)
    attest(feed)
    attest(feed, email="bo@example.com")
    assert proofs(alex) == ("valid", "noted")


def test_nor_does_one_whose_account_has_no_rating(alex, feed):
    feed.consent("m1", email=ALEX)
    pull_now(feed.community)
    accept_accounts()
    prove(alex)
    attest(feed, consent=False)
    assert proofs(alex) == ("valid", "noted")


def test_a_community_that_is_covered_revokes_and_the_ratee_is_told(alex, feed, notices):
    attest(feed)
    prove(alex)
    notices.clear()
    attest(feed, consent=False)
    assert (proofs(alex), Certificate.objects.count()) == (("revoked", "dark"), 0)
    assert [(each["kind"], each["user_ids"]) for each in notices] == [("proof", [alex.user.pk])] * 2
    assert not any(word in str(notices) for word in (ALEX, "m1"))


def test_a_new_account_is_announced_and_can_be_disowned_at_no_cost_but_not_unseen(alex, feed, notices):
    prove(alex)
    attest(feed, "unclaimed", "nobody@example.com")
    attest(feed)
    [notice] = notices
    assert (notice["kind"], notice["user_ids"], "Shop" in notice["text"]) == ("account", [alex.user.pk], True)
    assert proofs(alex) == ("valid", "lit")
    disown(alex, feed)
    assert proofs(alex) == ("valid", "noted")


def test_disowning_concerns_the_account_and_not_its_whole_community(alex, feed):
    attest(feed)
    prove(alex)
    attest(feed, "m2")
    disown(alex, feed, "m2")
    assert proofs(alex) == ("valid", "noted")
    disown(alex, feed)
    assert proofs(alex) == ("revoked", "dark")


def test_a_ratee_who_hides_a_later_community_darkens_the_badge_that_showed_it(alex, feed):
    prove(alex)
    attest(feed)
    for action, badge in ("pause", "dark"), ("resume", "lit"), ("withdraw", "dark"):
        alex.post(f"/me/communities/shop/{action}/")
        assert proofs(alex) == ("valid", badge)


def test_a_blocked_community_attaches_nothing_until_it_is_allowed(alex, feed):
    prove(alex)
    assert "Block Shop" in alex.get("/me/").text
    assert "Blocked" in alex.post("/me/communities/shop/block/", follow=True).text
    attest(feed)
    assert (proofs(alex), score().covers, score("shop:m1")) == (("valid", "lit"), ["bazaar"], None)
    alex.post("/me/communities/shop/allow/")
    pull_now(feed.community, full=True)
    assert score().covers == ["bazaar", "shop"]
    assert "disown or withdraw" in alex.post("/me/communities/shop/block/", follow=True).text
    disown(alex, feed, block="on")
    attest(feed, "m2")
    assert score().covers == ["bazaar"]


def test_a_suspended_community_suspends_its_certificates_and_drops_out_of_the_badge(alex, feed):
    attest(feed)
    prove(alex)
    run("community", "suspend", "shop")
    assert proofs(alex) == ("suspended", "noted")
    assert "Shop" not in Client().get("/p/alex/").text
    run("community", "resume", "shop")
    assert proofs(alex) == ("valid", "lit")


def test_a_suspended_users_profile_is_dark(alex):
    prove(alex)
    User.objects.update(is_active=False)
    assert proofs(alex) == ("valid", "dark")


def test_proofs_from_before_covers_were_stored_keep_their_status(alex, bazaar, feed):
    def migrated():
        for model in Certificate, PublicProfile:
            model.objects.update(covers=[])
        import_module("aggregation.migrations.0005_fill_proof_covers").fill(apps, None)
        return proofs(alex)

    store(forum := add_community("forum"), record())
    decisions.pause(alex.ratee, forum)
    prove(alex)
    attest(feed)
    assert migrated() == ("valid", "lit")
    assert Certificate.objects.get().covers == [bazaar.accounts.get().pk]
    decisions.pause(alex.ratee, bazaar)
    assert migrated() == ("suspended", "dark")
    disown(alex, feed)
    assert migrated() == ("revoked", "dark")
