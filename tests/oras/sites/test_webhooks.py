import re
import threading
import time
from contextlib import suppress
from datetime import timedelta

import pytest
from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django.utils.http import http_date
from standardwebhooks import Webhook, WebhookVerificationError

from aggregation.passes import finish_pass
from communities.models import Import
from oras import tasks
from oras.models import Delivery, ReplacedSecrets, Site, SiteGrant, User
from oras.sites import changes
from oras.sites.grants import end_access
from oras.sites.registration import SiteForm
from oras.sites.results import result_for
from oras.sites.webhooks import deliver_due, queue_delivery
from tests.mail import deliver
from tests.oras.sites.marketplace import Shop, ask, receiver
from tests.portal import PASSWORD, add_community, record, sign_up, store
from tests.system.installation import eventually


@pytest.fixture
def hook(bazaar, alex, monkeypatch):
    """The receiver of a site that Alex, who has 200 good ratings, has allowed."""
    monkeypatch.setattr(changes, "SETTLING_TICKS", 0)
    store(bazaar, *(record(rater=str(number)) for number in range(200)))
    with receiver() as server:
        server.shop = Shop("Shop", "--webhook", server.url, "--allow-private")
        server.sub = ask(server.shop.connect(alex)).json()["ratee"]
        yield server


def sent(hook):
    """Run the workers' jobs, and return the types of the events that this delivered."""
    hook.events.clear()
    tasks.dispatch_site_changes()
    tasks.dispatch_webhooks()
    return [event["type"] for event in hook.events]


def complaints(count):
    return [record("negative", rater=f"unhappy{number}") for number in range(count)]


def test_a_change_is_announced_once_signed_and_without_a_score(hook, bazaar):
    assert sent(hook) == []
    store(bazaar, record(rater="one more"))
    assert sent(hook) == []
    store(bazaar, *complaints(30))
    assert [sent(hook), sent(hook)] == [["reputation.changed"], []]
    [(path, headers, body)] = hook.requests
    event = Webhook(hook.shop.credentials["webhook_secret"]).verify(body, headers)
    assert (path, event.keys(), event["data"]) == (
        "/hook/?from=oras",
        {"type", "timestamp", "data"},
        {"sub": hook.sub},
    )


@pytest.mark.parametrize(
    ("now", "differs"),
    [
        ({"score": 0.515, "verdict": "good"}, False),
        ({"score": 0.475, "verdict": "good"}, True),
        ({"score": 0.5, "verdict": "caution"}, True),
        ({"score": None, "verdict": "good"}, True),
        ({}, True),
    ],
)
def test_what_is_noticeable(now, differs):
    assert changes._differs({"score": 0.5, "verdict": "good"}, now) == differs


def test_an_import_in_many_batches_makes_one_webhook(hook, bazaar):
    Import.objects.create(community=bazaar, file_key=0, selection_key=0)
    for _ in range(3):
        store(bazaar, *complaints(30))
        assert sent(hook) == []
    Import.objects.update(status=Import.Status.DONE)
    store(bazaar, *complaints(30), finish=False)
    assert sent(hook) == []
    finish_pass(bazaar.pk)
    assert [sent(hook), sent(hook)] == [["reputation.changed"], []]


def test_a_community_that_never_settles_is_still_announced(hook, bazaar):
    store(bazaar, *complaints(30), finish=False)
    assert sent(hook) == []
    SiteGrant.objects.update(waiting_since=F("waiting_since") - timedelta(minutes=31))
    assert sent(hook) == ["reputation.changed"]


def test_a_pause_a_withdrawal_and_the_end_are_announced(hook, alex, bazaar):
    for action in "pause", "resume", "withdraw":
        alex.post(f"/me/communities/bazaar/{action}/")
        if action == "resume":  # A result that returns waits for the pass. One that vanishes does not.
            finish_pass(bazaar.pk)
        assert sent(hook) == ["reputation.changed"], action
    alex.post("/me/delete/", {"password": PASSWORD})
    assert (sent(hook), hook.events[0]["data"]) == (["access.ended"], {"sub": hook.sub})


def test_the_end_of_access_and_its_webhook_commit_together(hook):
    with transaction.atomic():
        end_access(SiteGrant.objects.get())
        assert Delivery.objects.get().event == "access.ended"
        transaction.set_rollback(True)
    assert sent(hook) == []


@pytest.mark.parametrize("status", [500, 302])
def test_retries_keep_their_id_back_off_to_an_hour_and_end_after_three_days(hook, status):
    hook.status, pauses = status, []
    queue_delivery(Site.objects.get(), "access.ended", "x")
    for _ in range(11):
        deliver_due()
        pauses.append(round((Delivery.objects.get().due_at - timezone.now()).total_seconds(), -1))
        Delivery.objects.update(due_at=timezone.now())
    assert pauses == [10, 20, 40, 80, 160, 320, 640, 1280, 2560, 3600, 3600]
    assert (len(hook.requests), len({headers["webhook-id"] for _, headers, _ in hook.requests})) == (11, 1)
    Delivery.objects.update(created_at=timezone.now() - timedelta(days=3))
    deliver_due()
    assert Delivery.objects.values_list("due_at", "error").get() == (None, f"The site answered {status}.")


def test_what_waits_for_one_ratee_is_merged(hook):
    for event, sub in ("reputation.changed", "a"), ("reputation.changed", "b"), ("access.ended", "a"):
        queue_delivery(Site.objects.get(), event, sub)
    assert sent(hook) == ["reputation.changed", "access.ended"]


def test_a_site_that_hangs_holds_up_no_other(hook):
    with receiver() as stuck:
        stuck.answers.clear()
        for number in range(10):
            site = Site.objects.get(pk=Shop(f"Stuck {number}", "--webhook", stuck.url, "--allow-private").id)
            queue_delivery(site, "access.ended", "x")
        for number in range(120):
            queue_delivery(Site.objects.get(pk=hook.shop.id), "access.ended", str(number))
        threading.Thread(
            target=lambda: eventually(lambda: len(hook.events) == 120) and stuck.answers.set()
        ).start()
        deliver_due()
    assert set(Delivery.objects.values_list("due_at", "error", "attempts")) == {(None, "", 1)}


def test_the_address_guard_applies_when_sending(hook):
    Site.objects.update(allow_private=False)
    queue_delivery(Site.objects.get(), "access.ended", "x")
    deliver_due()
    assert (hook.requests, "private, loopback" in Delivery.objects.get().error) == ([], True)


@pytest.fixture
def manage(hook, bazaar):
    """Presses a button on the site's page as the manager of its community, and returns the next page."""
    (community := add_community("own")).managers.add((manager := sign_up("manager", "m@example.com")).user)
    Site.objects.update(community=community)
    deliver()
    return lambda **form: manager.post(f"/sites/{hook.shop.id}/", form, follow=True).text


def queue(*subs):
    for sub in subs:
        queue_delivery(Site.objects.get(), "reputation.changed", sub)


def test_an_end_is_announced_even_if_the_seller_connects_again_first(hook, alex):
    alex.post(f"/me/sites/{SiteGrant.objects.get().pk}/")
    hook.shop.connect(alex)
    assert sent(hook) == ["access.ended", "reputation.changed"]


def test_a_site_that_revokes_its_token_gets_no_more_webhooks(hook, bazaar):
    queue(hook.sub)
    hook.shop.call("revoke", token=hook.shop.tokens["refresh_token"])
    store(bazaar, *complaints(30))
    assert sent(hook) == []


def test_one_failing_grant_holds_up_no_other(hook, bazaar, alex, monkeypatch, caplog):
    def fails_for_alex(grant):
        assert grant.user != alex.user, "an invented fault"
        return result_for(grant)

    store(bazaar, record(ratee="bo@example.com"))
    bos_sub = ask(hook.shop.connect(sign_up("bo", "bo@example.com"))).json()["ratee"]
    store(bazaar, *complaints(30), *(record("negative", "bo@example.com", rater=name) for name in "abc"))
    with monkeypatch.context() as patch:
        patch.setattr(changes, "result_for", fails_for_alex)
        sent(hook)
    assert ([event["data"]["sub"] for event in hook.events], "invented fault" in caplog.text) == (
        [bos_sub],
        True,
    )
    sent(hook)
    assert [event["data"]["sub"] for event in hook.events] == [hook.sub]


@pytest.mark.parametrize(
    ("header", "seconds"), [("900", 900), (lambda: http_date(time.time() + 900), 900), ("9999999", 86_400)]
)
def test_retry_after_pauses_every_webhook_to_that_site(hook, header, seconds, monkeypatch):
    hook.status, hook.headers = 429, {"Retry-After": header() if callable(header) else header}
    queue("a", "b")
    assert len(sent(hook)) == 1
    hook.status, start = 200, timezone.now()
    queue("c")
    for wait, expected in (seconds - 30, 0), (seconds + 1, 3):
        monkeypatch.setattr(timezone, "now", lambda wait=wait: start + timedelta(seconds=wait))
        assert len(sent(hook)) == expected


def test_410_disables_the_address_until_its_manager_enables_it(hook, manage):
    hook.status = 410
    queue("a", "b")
    assert len(sent(hook)) == 1
    [mail] = deliver()
    assert (mail.to, "stopped sending webhooks to Shop" in mail.body) == (["m@example.com"], True)

    hook.status = 200
    queue("c")
    Delivery.objects.update(created_at=timezone.now() - timedelta(days=30), due_at=timezone.now())
    tasks.tidy()
    assert (sent(hook), "have been disabled" in manage()) == ([], True)
    assert "have been disabled" not in manage(action="enable")
    assert (len(sent(hook)), deliver()) == (3, [])


def test_three_days_of_failures_disable_the_address_unless_one_webhook_got_through(hook, monkeypatch):
    def attempt(day, status):
        monkeypatch.setattr(timezone, "now", lambda: start + timedelta(days=day))
        hook.status = status
        queue("a")
        return len(sent(hook))

    User.objects.create_superuser("admin", "admin@example.com")
    deliver()
    start = timezone.now() + timedelta(hours=1)
    history = [(0, 500), (2, 200), (2.5, 500), (5, 500), (5.6, 500), (5.7, 200)]
    assert [attempt(*each) for each in history] == [1, 1, 1, 1, 1, 0]
    monkeypatch.undo()
    assert [(mail.to, "answered 500" in mail.body) for mail in deliver()] == [(["admin@example.com"], True)]

    form = SiteForm(None, site := Site.objects.get())
    (form := SiteForm(form.initial | {"webhook_url": hook.url + "&moved"}, site)).full_clean()
    form.save()
    assert len(sent(hook)) == 1


def test_a_manager_sends_webhooks_again_under_their_ids(hook, manage):
    other = Site.objects.get(pk=Shop("Rival").id).deliveries.create(sub="x", due_at=None)
    for sub, hook.status in ("delivered", 200), ("failed", 500):
        queue_delivery(Site.objects.get(pk=hook.shop.id), "access.ended", sub)
        sent(hook)
    hook.status = 200
    manage(action="resend_failed")
    sent(hook)
    for message_id in re.findall(r'name="resend" value="(\w+)"', manage())[-1], other.message_id, "\0":
        manage(resend=message_id)
    sent(hook)
    ids = [headers["webhook-id"] for _, headers, _ in hook.requests]
    assert (ids[2:], Delivery.objects.get(pk=other.pk).due_at) == ([ids[1], ids[0]], None)


def test_replaced_webhook_secrets_sign_beside_the_new_one_for_a_day(hook, manage):
    def verifying():
        queue("a")
        sent(hook)
        _, headers, body = hook.requests[-1]
        for secret in secrets:
            with suppress(WebhookVerificationError):
                Webhook(secret).verify(body, headers)
                yield secret

    pages = [manage(action="secrets", sure="on") for _ in range(2)]  # As when the page is reloaded.
    secrets = [hook.shop.credentials["webhook_secret"], *(re.search(r"whsec_\S+", page)[0] for page in pages)]
    for hours, expected in (23, secrets), (2, secrets[2:]):
        ReplacedSecrets.objects.update(expires_at=F("expires_at") - timedelta(hours=hours))
        assert list(verifying()) == expected
    tasks.tidy()
    assert not ReplacedSecrets.objects.exists()


def test_replacing_the_secrets_helps_at_once_after_the_credentials_key_is_lost(hook, manage, settings):
    settings.ORAS_CREDENTIALS_KEY = "another key"
    secret = re.search(r"whsec_\S+", manage(action="secrets", sure="on"))[0]
    queue("a")
    sent(hook)
    [(_, headers, body)] = hook.requests
    assert Webhook(secret).verify(body, headers)["data"] == {"sub": "a"}
