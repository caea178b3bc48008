"""Webhooks to 100 sites: how much ten that never answer delay the deliveries to the other ninety."""

import statistics
import time
from threading import Thread
from typing import Any

from allauth.idp.oidc.models import Client
from django.db import connection

from benchmarks.measure import SHRINK, at_most
from communities.db import keys
from oras.models import Delivery, Site
from oras.sites.webhooks import deliver_due
from tests.oras.sites.marketplace import receiver
from tests.system.installation import eventually

SITES, STUCK, EACH, ROUNDS = 100, 10, max(1, 100 // SHRINK), 3


def run() -> None:
    secret = keys.encrypt("whsec_YmVuY2htYXJr")
    with receiver() as slow, receiver() as others:
        for number in range(SITES):  # The stuck ones come first, so they are the first to be tried.
            url = slow.url if number < STUCK else others.url
            client = Client.objects.create(name=str(number), secret="")
            Site.objects.create(
                client=client, webhook_url=url, allow_private=True, encrypted_webhook_secret=secret
            )
        rounds = [[_deliver(slow, others, hang) for hang in (True, False)] for _ in range(ROUNDS)]
    stuck, free = map(statistics.median, zip(*rounds, strict=True))
    at_most(
        f"{SITES * EACH:,} webhooks to {SITES} sites, {STUCK} never answering, beside none", stuck, free, 1.5
    )


def _deliver(slow: Any, others: Any, hang: bool) -> float:
    """The seconds until the other sites have all of theirs."""
    Delivery.objects.all().delete()
    others.events.clear()
    sites = Site.objects.order_by("client__created_at")
    Delivery.objects.bulk_create(
        Delivery(site=site, event=Delivery.Event.CHANGED, sub=str(number))
        for site in sites
        for number in range(EACH)
    )
    if hang:
        slow.answers.clear()
    start = time.perf_counter()
    (worker := Thread(target=lambda: (deliver_due(), connection.close()))).start()
    eventually(lambda: len(others.events) >= (SITES - STUCK) * EACH, 600, 0.01)
    seconds = time.perf_counter() - start
    slow.answers.set()
    worker.join()
    return seconds
