"""Sending invitations, and the pages that their links lead to."""

import json
import re
from datetime import timedelta

import pytest
from django.core import mail
from django.core.management import CommandError
from django.db.models import F
from django.test import Client

from communities.lifecycle.removing import remove_community
from communities.lifecycle.suspending import set_suspended
from communities.models import Community, Feedback
from oras.mail import invitations
from oras.mail.unsolicited import offer_mail
from oras.models import AuditEntry, UnsolicitedMail, User
from tests.invitations import importer, invitation_to, let_pass
from tests.mail import deliver
from tests.oras.users import configure
from tests.portal import ALEX, PASSWORD, add_community, record, run, score, sign_up, store

BO = "bo@example.com"
ROWS = [
    f"a1,{ALEX},positive,2024-01-01",
    f"a2,{ALEX},negative,2024-01-02",
    f"b1,{BO},positive,2024-01-03",
]
PAGE = "/manage/bazaar/invitations/"
NONE = dict.fromkeys(["unsent", "sent", "accepted", "declined", "expired"], 0)


@pytest.fixture
def bring(bazaar, tmp_path):
    return importer(tmp_path)


@pytest.fixture
def manager(bazaar):
    client = sign_up("mia")
    bazaar.managers.add(client.user)
    return client


@pytest.fixture
def link(bring):
    """The path that Alex is mailed."""
    bring(ROWS)
    run("invitations", "send", "bazaar")
    return link_in(mail.outbox[0])


def link_in(message, part="/me/invitations/"):
    return re.search(rf"{part}\S+", message.body)[0]


def listed(slug="bazaar"):
    return run("invitations", "list", slug, "--json")


def next_day():
    UnsolicitedMail.objects.update(queued_at=F("queued_at") - timedelta(days=1))
    let_pass(days=1, expire=False)
    return [each.to[0] for each in deliver()]


def rows_for(*names):
    return [f"{name},{name}@example.com,positive,2024-01-01" for name in names]


def test_an_invitation_can_be_neither_read_nor_accepted_before_it_is_sent(bring, alex):
    bring(ROWS)
    page = f"/me/invitations/{invitation_to(ALEX).pk}/"
    assert (alex.get(page).status_code, alex.post(page, {"accept": ""}).status_code) == (404, 404)
    assert listed()["accepted"] == 0
    run("invitations", "send", "bazaar")
    assert alex.get(page).status_code == 200


def test_each_address_gets_one_mail_and_only_when_the_owner_chooses(bring, settings):
    settings.ORAS_BASE_URL = "https://oras.example"
    bring(ROWS)
    assert (deliver(), listed()) == ([], NONE | {"unsent": 2})
    assert run("invitations", "send", "bazaar") == "Invitations sent: 2.\n"
    assert [each.to for each in mail.outbox] == [[ALEX], [BO]]
    assert all("Bazaar invites you" in each.subject for each in mail.outbox)
    assert "https://oras.example/me/invitations/" in mail.outbox[0].body
    assert "List-Unsubscribe" in mail.outbox[0].extra_headers

    bring([*ROWS, *rows_for("cy")])
    assert (deliver(), listed()) == ([], NONE | {"unsent": 1, "sent": 2})
    run("invitations", "send", "bazaar"), run("invitations", "send", "bazaar")
    assert [each.to[0] for each in mail.outbox] == [ALEX, BO, "cy@example.com"]


def test_the_daily_cap_is_shared_with_other_mail_and_between_communities(bring):
    configure(unsolicited_mail_per_day=2)
    add_community("forum")
    offer_mail("attested", "other@example.com", "Subject", "Text")
    deliver()
    bring(rows_for("a", "b", "c", "d")), bring(rows_for("x"), slug="forum")
    assert "Waiting for room under the daily cap: 3." in run("invitations", "send", "bazaar")
    run("invitations", "send", "forum")
    assert (listed(), listed("forum")) == (NONE | {"unsent": 3, "sent": 1}, NONE | {"unsent": 1})
    assert deliver() == []
    assert sorted(next_day()) == ["b@example.com", "x@example.com"]
    assert next_day() == ["c@example.com", "d@example.com"]


def test_invitations_that_a_worker_sends_meanwhile_are_reported_as_sent(bring, monkeypatch):
    mail_one = invitations._mail

    def after_a_worker(community, pk):
        mail_one(community, pk)
        return mail_one(community, pk)

    bring(ROWS)
    monkeypatch.setattr(invitations, "_mail", after_a_worker)
    assert run("invitations", "send", "bazaar") == "Invitations sent: 2.\n"
    assert [each.to[0] for each in mail.outbox] == [ALEX, BO]


def test_the_thirty_days_start_with_the_mail_and_a_worker_ends_them(bring):
    configure(unsolicited_mail_per_day=1)
    bring(rows_for("a", "b"))
    run("invitations", "send", "bazaar")
    let_pass(days=30, expire=False)
    assert next_day() == ["b@example.com"]
    assert (listed(), Feedback.objects.count()) == (NONE | {"sent": 1, "expired": 1}, 1)
    let_pass(days=30, expire=False)
    deliver()
    assert (listed(), Feedback.objects.count()) == (NONE | {"expired": 2}, 0)


@pytest.mark.parametrize("cause", ["suspended", "cap on invitations is 0"])
def test_sending_is_refused_with_its_cause(bring, bazaar, manager, cause):
    bring(ROWS)
    set_suspended(bazaar, True) if cause == "suspended" else configure(unsolicited_mail_per_day=0)
    with pytest.raises(CommandError, match=cause):
        run("invitations", "send", "bazaar")
    assert cause in manager.post(PAGE, follow=True).text
    set_suspended(bazaar, False), configure(unsolicited_mail_per_day=9)
    assert deliver() == []


@pytest.mark.parametrize("event", ["suspension", "undo", "deletion"])
def test_a_queued_invitation_does_not_leave_after(bring, bazaar, manager, event):
    report = bring(ROWS[:1])
    manager.post(PAGE)
    if event == "suspension":
        set_suspended(bazaar, True)
    elif event == "undo":
        run("imports", "undo", "bazaar", report["import"])
        bring(ROWS[:1])
    else:
        sign_up("alex", ALEX).post("/me/delete/", {"password": PASSWORD})
    assert [each for each in deliver() if "invites" in each.subject] == []


def test_an_address_that_has_unsubscribed_is_not_invited_after_an_expiry(link, bring):
    Client().post(link_in(mail.outbox[0], "/unsubscribe/"))
    let_pass(days=31)
    bring(ROWS)
    assert "the person wants none: 1." in run("invitations", "send", "bazaar")
    assert [each.to[0] for each in mail.outbox] == [ALEX, BO, BO]
    assert list(Feedback.objects.values_list("account__member_id", flat=True)) == ["b1"]


def test_a_user_whose_address_has_unsubscribed_finds_the_invitation_on_their_pages(link, bring):
    Client().post(link_in(mail.outbox[0], "/unsubscribe/"))
    let_pass(days=31)
    alex = sign_up("alex", ALEX, "second@example.com")
    bring(ROWS[:2])
    run("invitations", "send", "bazaar")
    assert [each.to[0] for each in mail.outbox] == [ALEX, BO]
    assert "Bazaar invites you" in alex.get("/me/").text
    assert json.loads(alex.get("/me/export.json").getvalue())["unsubscribed_addresses"] == [ALEX]


def test_a_communitys_name_stays_text(bring, bazaar):
    Community.objects.update(name="<b>A & B</b>\nBcc: eve@example.com")
    bring(ROWS[:1])
    run("invitations", "send", "bazaar")
    [message] = mail.outbox
    assert "<b>A & B</b> Bcc: eve@example.com invites you" in message.subject
    assert message.message()["Bcc"] is None
    assert "<b>A" not in Client().get(link_in(message)).text


def test_the_link_leads_through_sign_up_to_the_ratings_and_only_a_button_decides(link):
    visitor = Client()
    first = visitor.get(link + "?accept=&decline=")
    assert "Bazaar invites you" in first.text
    assert "negative" not in first.text
    form = {"username": "alex", "email": "eve@example.com", "password1": PASSWORD, "password2": PASSWORD}
    assert "Check your mail" in visitor.post(link + "sign-up/", form, follow=True).text
    [confirmation] = deliver()
    assert confirmation.to == [ALEX]

    own = visitor.post(link_in(confirmation, "/accounts/confirm-email/"), follow=True)
    assert (own.context["result"].count, own.context["result"].verdict.level) == (2, "unproven")
    assert [each["row"].value for each in own.context["entries"]] == ["negative", "positive"]
    visitor.get(own.request["PATH_INFO"] + "?accept=")
    assert (score(), listed()) == (None, NONE | {"sent": 2})

    visitor.post(own.request["PATH_INFO"], {"accept": ""})
    assert (score().count, listed()) == (2, NONE | {"sent": 1, "accepted": 1})
    assert "An invitation, accepted in person" in visitor.get("/me/consent/").text
    assert Client().post(link, {"decline": ""}).status_code == 404
    assert score().count == 2


def test_declining_needs_no_sign_up(link):
    assert "You have declined" in Client().post(link, {"decline": ""}, follow=True).text
    assert (listed(), Feedback.objects.count()) == (NONE | {"sent": 1, "declined": 1}, 1)
    assert (Client().get(link).status_code, User.objects.count()) == (404, 0)


def test_a_forwarded_link_shows_no_rating_and_cannot_accept(link):
    eve = sign_up("eve", "eve@example.com")
    own = f"/me/invitations/{invitation_to(ALEX).pk}/"
    for visitor in eve, Client(), sign_up("mallory", ALEX, verified=False):
        for path in link, own:
            reply = visitor.post(path, {"accept": ""}, follow=True)
            assert "result" not in reply.context
    assert (score("bazaar:a1"), listed()) == (None, NONE | {"sent": 2})


def test_a_user_with_another_spelling_of_the_address_can_add_it(link):
    alex = sign_up("alex", "alex+shop@example.com")
    assert "Add and verify this address" in alex.get(link).text
    alex.post("/accounts/email/", {"email": ALEX.upper(), "action_add": ""})
    [confirmation] = [each for each in deliver() if each.to == [ALEX]]
    assert (
        "Accept and share" in alex.post(link_in(confirmation, "/accounts/confirm-email/"), follow=True).text
    )


def test_someone_who_has_signed_up_is_led_to_sign_in_and_gets_no_second_user(link, alex):
    visitor = sign_up("other", "other@example.com")
    assert "so sign out first" in visitor.get(link).text
    assert visitor.post("/accounts/logout/", {"next": link}).url == link
    form = {"username": "again", "password1": PASSWORD, "password2": PASSWORD}
    assert "already signed up" in visitor.post(link + "sign-up/", form, follow=True).text
    assert User.objects.count() == 2
    own = visitor.post("/accounts/login/", {"login": ALEX, "password": PASSWORD, "next": link}, follow=True)
    assert "Accept and share" in own.text


def test_a_user_is_told_on_their_pages_once_it_is_sent_and_their_badge_follows(bring, alex):
    store(add_community("forum"), record())
    alex.post("/me/public/", {"handle": "alex"})
    bring(ROWS)
    assert "Bazaar invites you" not in alex.get("/me/").text
    run("invitations", "send", "bazaar")
    assert "Bazaar invites you" in alex.get("/me/").text
    own = alex.get(link_in(mail.outbox[0]), follow=True)
    assert own.context["result"].covers == ["bazaar"]
    alex.post(own.request["PATH_INFO"], {"accept": ""})
    assert "Bazaar invites you" not in alex.get("/me/").text
    assert alex.get("/p/alex/profile.json").json()["count"] == 3


def test_while_registration_is_closed_an_invitation_lets_in_one_user(link):
    configure(registration_open=False)
    for name in "alex", "eve":
        Client().post(link + "sign-up/", {"username": name, "password1": PASSWORD, "password2": PASSWORD})
    assert list(User.objects.values_list("username", "email", "approved")) == [("alex", ALEX, False)]


@pytest.mark.parametrize("end", ["expiry", "removal", "forgery"])
def test_a_dead_link_says_so(link, bazaar, end):
    if end == "expiry":
        let_pass(days=30, expire=False)
    elif end == "removal":
        remove_community(bazaar)
    else:
        link = link.replace(":", ":0", 1)
    for reply in Client().post(link, {"decline": ""}), Client().get(link + "sign-up/"):
        assert (reply.status_code, "This invitation is closed" in reply.text) == (404, True)


def test_the_owner_sends_from_a_page_and_sees_the_answers(bring, bazaar, manager):
    store(bazaar, record(ratee="dee@example.com"), record(ratee="unclaimed@example.com"))
    sign_up("dee", "dee@example.com")
    bring([*ROWS, *rows_for("cy")])
    assert "3 people have not been asked yet" in manager.get(PAGE).text
    assert deliver() == []
    assert "3 invitations are on their way" in manager.post(PAGE, follow=True).text
    assert AuditEntry.objects.filter(actor=manager.user, action="Asked to send invitations (3)").exists()

    to_alex, to_bo, _to_cy = deliver()
    alex = sign_up("alex", ALEX)
    alex.post(alex.get(link_in(to_alex))["Location"], {"accept": ""})
    Client().post(link_in(to_bo), {"decline": ""})
    shown = manager.get(PAGE).context
    answers = NONE | {"queued": 0, "sendable": 0, "sent": 1, "accepted": 1, "declined": 1}
    assert shown["counts"] == answers | {"claimed": 3, "members": 5}
    accepted_at = alex.ratee.consents.get().at
    assert {each["member_id"]: each["at"] for each in shown["page"]} == {"a1": accepted_at, "a2": accepted_at}
