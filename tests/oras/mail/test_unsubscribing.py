import re

import pytest
from django.test import Client
from django.utils import timezone

from oras.mail.notifications import notify
from oras.mail.unsolicited import Offer, offer_mail
from oras.models import User
from tests.mail import deliver, smtp_server
from tests.portal import ALEX, sign_up

BASE = "https://oras.example.com"


@pytest.fixture(autouse=True)
def public(settings):
    settings.ORAS_BASE_URL = BASE


def click(mail):
    """What a mail program sends, by RFC 8058: no cookie, and this one field."""
    url = mail.extra_headers["List-Unsubscribe"].strip("<>")
    assert url in mail.body
    return Client(enforce_csrf_checks=True).post(url.removeprefix(BASE), {"List-Unsubscribe": "One-Click"})


def news(*clients):
    notify("negative", [client.user.pk for client in clients], "Something happened.")
    return deliver()


def test_the_headers_reach_the_mail_server_as_rfc_8058_has_them(alex, settings):
    with smtp_server() as server:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        news(alex)
    headers = dict(server.received[0].raw_items())
    assert re.fullmatch(rf"\s*<{BASE}/unsubscribe/[-\w:]+/>", headers["List-Unsubscribe"])
    assert headers["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"


def test_one_click_stops_that_users_notifications_and_opening_the_link_does_not(alex):
    bo = sign_up("bo", "bo@example.com")
    [mail] = news(alex)
    assert "<button>Unsubscribe" in Client().get(re.search(r"/unsubscribe/\S+", mail.body)[0]).text
    assert len(news(alex)) == 1
    assert click(mail).status_code == 200
    assert [each.to for each in news(alex, bo)] == [["bo@example.com"]]
    alex.post("/accounts/notifications/", {"negative": "on"})
    assert len(news(alex)) == 1


def test_a_link_does_nothing_to_another_user_who_has_the_same_id_after_a_restore(alex):
    [mail] = news(alex)
    User.objects.update(date_joined=timezone.now())
    click(mail)
    assert len(news(alex)) == 1


def test_an_address_without_a_user_can_unsubscribe_from_every_purpose(db):
    offer_mail("first", ALEX, "Hello", "Hello")
    click(deliver()[0])
    assert offer_mail("second", ALEX.upper(), "Hello", "Hello") == Offer.UNWANTED
    assert offer_mail("second", "bo@example.com", "Hello", "Hello") == Offer.QUEUED


def test_a_portal_without_a_public_address_sends_no_broken_header(alex, settings):
    settings.ORAS_BASE_URL = ""
    [mail] = news(alex)
    assert "List-Unsubscribe" not in mail.extra_headers
    assert f"{settings.ORAS_LOCAL_URL}/unsubscribe/" in mail.body
