"""Queueing webhooks, and delivering them with retries.

One of a worker's threads does all the database work. Each site's requests run in a further thread that only
waits for the network, so a site that never answers holds up neither other sites nor the worker's other jobs.
"""

from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from datetime import timedelta
from threading import Lock

from celery import signature
from django.conf import settings
from django.db import transaction
from django.db.models import F, Min, QuerySet
from django.utils import timezone

from communities.jobs.enqueue import enqueue
from oras.models import Delivery, Site
from oras.sites.posting import post_in_turn

SITES_AT_ONCE = 64
BATCH = 50
LEASE_SECONDS = 60
LONGEST_RETRY_TICKS = 360
RETRIED_FOR = timedelta(days=3)
KEPT = timedelta(days=7)

_sending = Lock()


def waiting_for(site: Site, sub: str) -> QuerySet[Delivery]:
    return site.deliveries.filter(sub=sub).exclude(due_at=None)


def queue_delivery(site: Site, event: str, sub: str) -> None:
    """It replaces any that still waits for the same ratee, since a site needs only the latest."""
    if site.webhook_url:
        waiting_for(site, sub).delete()
        site.deliveries.create(event=event, sub=sub)
        enqueue(signature("oras.tasks.dispatch_webhooks"))


def deliver_due() -> None:
    """Deliver all that is due. After a kill, a site may get one again under the same id; none is lost."""
    if not _sending.acquire(blocking=False):
        return
    running: dict[Future[list[str]], list[Delivery]] = {}
    try:
        with ThreadPoolExecutor(SITES_AT_ONCE) as threads:
            while True:
                busy = [batch[0].site_id for batch in running.values()]
                for site in _due_sites(busy, SITES_AT_ONCE - len(running)):
                    if batch := _lease(site):
                        running[threads.submit(post_in_turn, site, batch)] = batch
                if not running:
                    return
                for done in wait(running, 0.5, FIRST_COMPLETED).done:
                    _record(running.pop(done), done.result())
    finally:
        _sending.release()


def drop_old_deliveries() -> None:
    Delivery.objects.filter(created_at__lt=timezone.now() - KEPT, due_at=None).delete()


def _due_sites(busy: list[str], most: int) -> list[Site]:
    """Those that have waited longest."""
    due = Delivery.objects.filter(due_at__lte=timezone.now()).exclude(site__in=busy)
    ids = due.values_list("site", flat=True).alias(first=Min("due_at")).order_by("first")
    return list(Site.objects.filter(pk__in=list(ids[:most])))


def _lease(site: Site) -> list[Delivery]:
    """Take a site's next deliveries, by moving their `due_at` to when this worker is given up for dead."""
    now = timezone.now()
    with transaction.atomic():
        due = site.deliveries.filter(due_at__lte=now).order_by("due_at")
        batch = list(due.select_for_update(skip_locked=True)[:BATCH])
        until = now + timedelta(seconds=settings.ORAS_LEASE_SECONDS or LEASE_SECONDS)
        _rows(batch).update(due_at=until)
    return batch


@transaction.atomic
def _record(batch: list[Delivery], errors: list[str]) -> None:
    """`errors` has an entry, empty for a success, for each delivery that was tried. The rest stay due."""
    now, tried = timezone.now(), list(zip(batch, errors, strict=False))
    _rows([each for each, error in tried if not error]).update(
        due_at=None, error="", attempts=F("attempts") + 1
    )
    _rows(batch[len(errors) :]).update(due_at=now)
    for delivery, error in tried:
        if error:
            ticks = min(2**delivery.attempts, LONGEST_RETRY_TICKS)
            retry_at = now + timedelta(seconds=ticks * settings.ORAS_TICK_SECONDS)
            due_at = retry_at if now - delivery.created_at < RETRIED_FOR else None
            _rows([delivery]).update(due_at=due_at, error=error, attempts=delivery.attempts + 1)


def _rows(deliveries: list[Delivery]) -> QuerySet[Delivery]:
    return Delivery.objects.filter(pk__in=[each.pk for each in deliveries])
