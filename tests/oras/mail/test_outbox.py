from datetime import timedelta
from unittest.mock import Mock

import pytest
from django.db.models import F
from django.test import Client
from django.utils import timezone

from oras.mail import outbox
from oras.mail.outbox import queue_mail, send_due
from oras.models import QueuedMail
from tests.mail import smtp_server
from tests.oras.users import register
from tests.portal import ALEX, PASSWORD
from tests.system.installation import free_port


@pytest.fixture(autouse=True)
def port(db, settings):
    """Mail goes by SMTP to this port, where nothing listens until a test starts a server."""
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    return settings.EMAIL_PORT


def wait(**time):
    QueuedMail.objects.update(
        due_at=F("due_at") - timedelta(**time), created_at=F("created_at") - timedelta(**time)
    )


def test_a_sign_up_works_while_smtp_is_down_and_its_mail_follows_once(port):
    register("alex", ALEX)
    send_due()
    stored = str(list(QueuedMail.objects.values()))
    assert ("'attempts': 1" in stored, "example.com" in stored, "confirm" in stored) == (True, False, False)
    with smtp_server(port) as server:
        send_due()
        assert server.received == []
        wait(seconds=10)
        send_due()
        send_due()
    [mail] = server.received
    assert (mail["To"], "/accounts/confirm-email/" in mail.get_content()) == (ALEX, True)
    assert not QueuedMail.objects.exists()


def test_a_password_reset_answers_alike_for_known_and_unknown_addresses(
    alex, django_capture_on_commit_callbacks
):
    answers = []
    for address in ALEX, "nobody@example.com":
        with django_capture_on_commit_callbacks() as broker_messages:
            reply = Client().post("/accounts/password/reset/", {"email": address})
        answers.append((reply.status_code, reply.url, bool(broker_messages)))
    assert answers == [(302, "/accounts/password/reset/done/", True)] * 2
    assert QueuedMail.objects.get().user == alex.user


def test_retries_back_off_to_a_quarter_of_an_hour_and_end_after_three_days(caplog):
    queue_mail(None, ALEX, "Subject", "Body")
    pauses = []
    for _ in range(9):
        send_due()
        pauses.append(round((QueuedMail.objects.get().due_at - timezone.now()).total_seconds(), -1))
        wait(minutes=15)
    assert pauses == [10, 20, 40, 80, 160, 320, 640, 900, 900]
    wait(days=3)
    send_due()
    assert (QueuedMail.objects.count(), "is dropped" in caplog.text) == (0, True)


@pytest.mark.parametrize(("reply", "kept"), [("550 no such mailbox", 0), ("450 try later", 1)])
def test_only_a_final_refusal_ends_the_retries(port, reply, kept):
    queue_mail(None, ALEX, "Subject", "Body")
    with smtp_server(port) as server:
        server.recipient_reply = reply
        send_due()
    assert (server.received, QueuedMail.objects.count()) == ([], kept)


def test_a_mail_that_cannot_be_read_holds_up_no_other(port):
    QueuedMail.objects.create(encrypted_message="under a lost key")
    queue_mail(None, ALEX, "Subject", "Body")
    with smtp_server(port) as server:
        send_due()
    assert [mail["Subject"] for mail in server.received] == ["[ORAS] Subject"]


def test_two_workers_that_read_the_same_row_send_it_once(monkeypatch):
    queue_mail(None, ALEX, "Subject", "Body")
    first, second = QueuedMail.objects.get(), QueuedMail.objects.get()
    send = Mock(side_effect=lambda: outbox._attempt(second))
    monkeypatch.setattr(outbox.EmailMultiAlternatives, "send", send)
    outbox._attempt(first)
    assert send.call_count == 1


def test_queued_mail_goes_with_its_user():
    client = register("alex", ALEX)
    assert QueuedMail.objects.count() == 1
    client.post("/me/delete/", {"password": PASSWORD})
    assert QueuedMail.objects.count() == 0
