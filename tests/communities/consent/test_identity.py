import re

import pytest
from allauth.account.models import EmailAddress
from django.test import Client

from aggregation.passes import finish_pass
from communities.adapters.base import Identity
from communities.consent import decisions
from communities.models import Consent, Ratee
from communities.pull import pull_now
from oras.models import PortalSettings, User
from tests.mail import deliver
from tests.portal import ALEX, PASSWORD, PLAIN, add_community, page_of, record, score, sign_up, store

WORK = "work@example.com"


def register(client, name, email):
    form = {"username": name, "email": email, "password1": PASSWORD, "password2": PASSWORD}
    return client.post("/accounts/signup/", form)


def link_in(mail):
    return re.search(r"/accounts/confirm-email/\S+", mail.body)[0]


def test_an_address_gives_rights_only_once_it_is_verified(client, bazaar):
    store(bazaar, record())
    register(client, "alex", "Alex@Example.com")
    account = bazaar.accounts.get()
    assert "1 rating" not in client.get("/me/").text
    assert client.get(f"/me/accounts/{account.pk}/").status_code == 404
    assert client.post("/me/communities/bazaar/withdraw/").status_code == 404
    client.post("/me/communities/bazaar/pause/")
    assert score().count == 1

    client.post(link_in(deliver()[0]))
    assert "1 rating" in client.get("/me/").text
    assert "Sharing began" in client.get("/me/consent/").text


def test_someone_who_types_anothers_address_gains_nothing_and_blocks_nobody(bazaar):
    store(bazaar, record())
    thief, owner = Client(), Client()
    register(thief, "thief", ALEX)
    register(owner, "alex", ALEX)
    link = link_in(deliver()[0])
    assert owner.post(link).status_code == 403
    assert "login" in Client().post(link).url
    assert not EmailAddress.objects.filter(verified=True).exists()

    EmailAddress.objects.filter(user__username="alex").get().set_verified()
    assert bazaar.accounts.get().ratee.user.username == "alex"


def test_two_addresses_make_one_ratee_until_one_is_removed(alex, bazaar):
    store(bazaar, record())
    store(add_community("forum"), record(ratee=WORK))
    work = EmailAddress.objects.create(user=alex.user, email=WORK, verified=True)
    assert score(WORK).covers == score().covers == ["bazaar", "forum"]
    assert Ratee.objects.count() == 1

    work.delete()
    assert (score().covers, score(WORK).covers) == (["bazaar"], ["forum"])


def test_a_disowned_account_stays_apart_whatever_the_community_says(alex, feed, bazaar):
    store(bazaar, record())
    feed.consent("impostor", email=ALEX)
    feed.feedback.append(record("negative", "impostor"))
    pull_now(feed.community)
    assert score().score == 0.5

    alex.post(f"/me/accounts/{feed.community.accounts.get().pk}/disown/")
    pull_now(feed.community, full=True)
    assert score().covers == ["bazaar"]
    assert score("shop:impostor").covers == ["shop"]


def test_the_consent_record_tells_what_happened_and_cannot_be_edited(alex, bazaar):
    store(bazaar, record())
    for action in "pause", "pause", "resume", "withdraw", "allow":
        alex.post(f"/me/communities/bazaar/{action}/")
    assert list(Consent.objects.values_list("action", "basis")) == [
        ("given", "file"),
        *((action, "ratee") for action in ("paused", "resumed", "withdrawn", "allowed")),
    ]
    entry = Consent.objects.first()
    for change in entry.save, entry.delete:
        with pytest.raises(TypeError, match="append-only"):
            change()


def test_an_admin_can_close_registration(client, db):
    PortalSettings.objects.create(pk=1, registration_open=False)
    assert "closed" in register(client, "late", "").text.lower()
    assert not User.objects.exists()


def test_a_reply_is_shown_as_text_beside_its_rating_and_survives_an_edit(alex, bazaar, browser):
    store(bazaar, record("negative", id="a"), record(ratee="bo", id="b"))
    mine, theirs = bazaar.feedback.order_by("external_id")
    url = f"/me/accounts/{mine.account_id}/"
    alex.post(url, {"rating": mine.pk, "reply": "<b>Refunded</b>"})
    assert alex.post(url, {"rating": theirs.pk, "reply": "Mine!"}).status_code == 404
    assert "at most 500" in alex.post(url, {"rating": mine.pk, "reply": "x" * 501}).text

    store(bazaar, record("neutral", id="a"))
    assert "&lt;b&gt;Refunded" in browser.get(page_of(ALEX, "feedback", "bazaar")).text
    store(bazaar, record(ratee="bo", id="a"))
    assert set(bazaar.feedback.values_list("reply", flat=True)) == {""}


def test_a_ratee_sees_who_looked_them_up(alex, bazaar, api, browser):
    store(bazaar, record())
    api.post("/api/v1/reputation/batch", {"queries": [{"ratee": f"bazaar:{ALEX}"}]})
    browser.get(page_of())
    for client in alex, sign_up("nosy"):
        client.get(page_of())
    assert [each.agent.username for each in alex.get("/me/look-ups/").context["page"]] == ["nosy", "agent"]


@pytest.mark.parametrize("action", ["pause", "withdraw"])
def test_a_decision_covers_an_address_that_is_verified_later(alex, bazaar, action):
    store(bazaar, record(), record(ratee=WORK))
    alex.post(f"/me/communities/bazaar/{action}/")
    for email in WORK, "later@example.com":
        EmailAddress.objects.create(user=alex.user, email=email, verified=True)
    store(bazaar, record(ratee="later@example.com"))
    assert score() is None
    assert bazaar.feedback.count() == (3 if action == "pause" else 0)


def test_a_disowned_account_stays_apart_under_every_address(alex, feed):
    feed.consent("impostor", email=ALEX)
    pull_now(feed.community)
    alex.post(f"/me/accounts/{feed.community.accounts.get().pk}/disown/")
    feed.consent("impostor", email=WORK)
    pull_now(feed.community)
    EmailAddress.objects.create(user=alex.user, email=WORK, verified=True)
    assert not alex.ratee.accounts.exists()
    pull_now(feed.community, full=True)
    assert not alex.ratee.accounts.exists()


def test_ratings_between_two_addresses_stop_earning_credibility_when_they_merge(alex, bazaar):
    store(
        bazaar,
        record(rater=WORK),
        record(ratee=WORK),
        record(ratee="bo", rater=ALEX),
        record("negative", "bo"),
    )
    assert score("bazaar:bo", params=PLAIN).score == pytest.approx(2 / 3)
    EmailAddress.objects.create(user=alex.user, email=WORK, verified=True)
    finish_pass(bazaar.pk)
    assert score("bazaar:bo", params=PLAIN).score == 0.5


def test_an_address_that_an_admin_corrects_gives_up_its_accounts(alex, bazaar):
    store(bazaar, record())
    address = EmailAddress.objects.get()
    address.email = WORK
    address.save()
    assert not alex.ratee.accounts.exists()


def test_a_user_whom_an_admin_deletes_leaves_only_what_communities_attest(alex, bazaar, admin_client):
    EmailAddress.objects.create(user=alex.user, email=WORK, verified=True)
    store(bazaar, record(), record(ratee=WORK))
    decisions.link(alex.ratee, bazaar, Identity("linked"))
    alex.post("/me/public/", {"handle": "alex"})
    admin_client.post(f"/admin/oras/user/{alex.user.pk}/delete/", {"post": "yes"})
    assert Client().get("/p/alex/").status_code == 404
    assert score("bazaar:linked") is None
    assert [account.member_id for account in sign_up("other", WORK).ratee.accounts.all()] == [WORK]
    assert score().count == 1
