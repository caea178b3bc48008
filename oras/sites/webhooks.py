"""Queueing webhooks, and delivering them with retries.

One of a worker's threads does all the database work. Each site's requests run in a further thread that only
waits for the network, so a site that never answers holds up neither other sites nor the worker's other jobs.
"""

from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from datetime import datetime, timedelta
from threading import Lock

from celery import signature
from django.conf import settings
from django.db import transaction
from django.db.models import F, Min, Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from communities.jobs.enqueue import enqueue
from oras.mail.notifications import admin_ids, notify
from oras.models import Delivery, Notification, Site, User
from oras.sites.credentials import encrypted_webhook_secrets
from oras.sites.posting import Attempt, post_in_turn

SITES_AT_ONCE = 64
BATCH = 50
LEASE_SECONDS = 60
LONGEST_RETRY_TICKS = 360
RETRIED_FOR = timedelta(days=3)
"""How long a failed webhook is retried. A site's URL that fails every webhook for this long is disabled."""
KEPT = timedelta(days=7)

_sending = Lock()


def waiting_for(site: Site, sub: str) -> QuerySet[Delivery]:
    return site.deliveries.filter(sub=sub).exclude(due_at=None)


def queue_delivery(site: Site, event: str, sub: str) -> None:
    """Queue a webhook to a site about the ratee `sub`, and drop the waiting ones that it replaces.

    `access.ended` replaces all waiting webhooks about that ratee. `reputation.changed` replaces only its own
    kind: the site must hear that access ended even if the ratee has connected again since.
    """
    if site.webhook_url:
        waiting = waiting_for(site, sub)
        (waiting if event == Delivery.Event.ENDED else waiting.filter(event=event)).delete()
        site.deliveries.create(event=event, sub=sub)
        _wake_worker()


def send_again(deliveries: QuerySet[Delivery]) -> None:
    """Queue these webhooks to be sent again now. Each keeps its `webhook-id`, so a site can spot a repeat."""
    deliveries.update(due_at=timezone.now())
    _wake_worker()


@transaction.atomic
def enable_webhooks(site: Site) -> None:
    """Clear the failures and pauses of a site's webhook URL, and send all of its waiting webhooks now."""
    Site.objects.filter(pk=site.pk).update(
        webhooks_disabled_at=None, webhooks_failing_since=None, webhooks_paused_until=None
    )
    send_again(site.deliveries.exclude(due_at=None))


def deliver_due() -> None:
    """Send every webhook that is due. If the worker is killed, one may arrive twice, but none is lost."""
    if not _sending.acquire(blocking=False):
        return
    running: dict[Future[list[Attempt]], tuple[Site, list[Delivery]]] = {}
    try:
        with ThreadPoolExecutor(SITES_AT_ONCE) as threads:
            while True:
                busy = [site.pk for site, _batch in running.values()]
                for site in _due_sites(busy, SITES_AT_ONCE - len(running)):
                    if batch := _lease(site):
                        posting = threads.submit(post_in_turn, site, encrypted_webhook_secrets(site), batch)
                        running[posting] = site, batch
                if not running:
                    return
                for done in wait(running, 0.5, FIRST_COMPLETED).done:
                    _record(*running.pop(done), done.result())
    finally:
        _sending.release()


def drop_old_deliveries() -> None:
    """Delete webhooks that are over a week old.

    A `reputation.changed` that is still waiting, as for a site whose webhook URL is disabled, is kept.
    """
    old = Delivery.objects.filter(created_at__lt=timezone.now() - KEPT)
    old.filter(Q(due_at=None) | Q(event=Delivery.Event.ENDED)).delete()


def _wake_worker() -> None:
    enqueue(signature("oras.tasks.dispatch_webhooks"))


def _due_sites(busy: list[str], most: int) -> list[Site]:
    """Return up to `most` sites that have webhooks due, choosing those that have waited longest.

    Sites in `busy`, and those whose webhooks are paused or disabled, are skipped.
    """
    now = timezone.now()
    closed = Site.objects.filter(Q(webhooks_disabled_at__isnull=False) | Q(webhooks_paused_until__gt=now))
    due = Delivery.objects.filter(due_at__lte=now).exclude(site__in=busy).exclude(site__in=closed)
    ids = due.values_list("site", flat=True).alias(first=Min("due_at")).order_by("first")
    return list(Site.objects.filter(pk__in=list(ids[:most])))


def _lease(site: Site) -> list[Delivery]:
    """Reserve a site's next batch of due webhooks for this worker, and return it.

    Their `due_at` is moved ahead, so that other workers take them only if this one does not finish in time.
    """
    now = timezone.now()
    with transaction.atomic():
        due = site.deliveries.filter(due_at__lte=now).order_by("due_at")
        batch = list(due.select_for_update(skip_locked=True)[:BATCH])
        until = now + timedelta(seconds=settings.ORAS_LEASE_SECONDS or LEASE_SECONDS)
        _rows(batch).update(due_at=until)
    return batch


@transaction.atomic
def _record(site: Site, batch: list[Delivery], attempts: list[Attempt]) -> None:
    """Store the outcome of each attempt, and schedule retries. Deliveries that were not tried stay due."""
    now, tried = timezone.now(), list(zip(batch, attempts, strict=False))
    disabled = _record_health(site, attempts, now)
    _rows([each for each, attempt in tried if not attempt.error]).update(
        due_at=None, error="", attempts=F("attempts") + 1
    )
    _rows(batch[len(attempts) :]).update(due_at=now)
    for delivery, attempt in tried:
        if attempt.error:
            backoff = min(2**delivery.attempts, LONGEST_RETRY_TICKS) * settings.ORAS_TICK_SECONDS
            retry_at = now + timedelta(seconds=max(backoff, attempt.retry_after))
            # The webhooks of a disabled address are not given up. They wait for it to be enabled again.
            due_at = retry_at if disabled or now - delivery.created_at < RETRIED_FOR else None
            _rows([delivery]).update(due_at=due_at, error=attempt.error, attempts=delivery.attempts + 1)


def _record_health(site: Site, attempts: list[Attempt], now: datetime) -> bool:
    """Update whether a site's webhook URL is paused, failing or disabled, after these attempts to post to it.

    Return True if the URL has just been disabled. The site's managers, or else the admins, are then notified.
    """
    row = Site.objects.filter(pk=site.pk, webhook_url=site.webhook_url)  # It may have been changed meanwhile.
    last = attempts[-1]
    if last.retry_after:
        row.update(webhooks_paused_until=now + timedelta(seconds=last.retry_after))
    if all(attempt.error for attempt in attempts):
        row.filter(webhooks_failing_since=None).update(webhooks_failing_since=now)
    elif site.webhooks_failing_since:
        row.update(webhooks_failing_since=None)
    dead = row if last.gone else row.filter(webhooks_failing_since__lte=now - RETRIED_FOR)
    if not last.error or not dead.filter(webhooks_disabled_at=None).update(webhooks_disabled_at=now):
        return False
    text = _(
        "The portal has stopped sending webhooks to %(site)s. The last attempt failed: %(error)s "
        "They wait until you enable them again on the site's page."
    ) % {"site": site, "error": last.error}
    managers = User.objects.filter(managed_communities__sites=site, is_active=True).values_list(
        "pk", flat=True
    )
    notify(Notification.Kind.WEBHOOKS, managers or admin_ids(), text, reverse("site", args=[site.pk]))
    return True


def _rows(deliveries: list[Delivery]) -> QuerySet[Delivery]:
    return Delivery.objects.filter(pk__in=[each.pk for each in deliveries])
