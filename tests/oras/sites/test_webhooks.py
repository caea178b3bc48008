import threading
from datetime import timedelta

import pytest
from django.db import transaction
from django.db.models import F
from django.utils import timezone
from standardwebhooks import Webhook

from aggregation.passes import finish_pass
from communities.models import Import
from oras import tasks
from oras.models import Delivery, Site, SiteGrant
from oras.sites import changes
from oras.sites.grants import end_access
from oras.sites.webhooks import deliver_due, queue_delivery
from tests.oras.sites.marketplace import Shop, ask, receiver
from tests.portal import PASSWORD, record, store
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


def test_a_pause_a_withdrawal_and_the_end_are_announced(hook, alex):
    for action in "pause", "resume", "withdraw":
        alex.post(f"/me/communities/bazaar/{action}/")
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
