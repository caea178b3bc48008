"""Prometheus metrics, which are off until ORAS_METRICS_TOKEN is set.

Every process counts in files of its own in the data directory, and a scrape adds them all up.
"""

import itertools
import logging
import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed
from django.db import Error
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import CollectorRegistry, Histogram, generate_latest, values
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from communities.feedback.counters import count
from communities.feedback.ingest import Tally
from communities.models import CommunityState
from oras.runtime.datadir import private_folder

RESERVED_BYTES = 2 * 2**20
"""The disk space that is set aside for each file in which a process keeps its metrics.

That is enough for about 700 pairs of route and status, or 1,500 communities.
"""

logger = logging.getLogger(__name__)

_REQUESTS = Histogram(
    "oras_request_seconds",
    "Time to answer a request. Look-ups are the routes api_reputation, api_batch and result.",
    ["route", "status"],
    buckets=(0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5),
    registry=None,
)


def count_in_files() -> None:
    """Make this process keep its Prometheus metrics in files, so that a scrape can add up all processes.

    Call it before any metric is created.
    """
    try:
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = str(private_folder(_folder()))
        values.ValueClass = values.MultiProcessValue(lambda: _slot(os.getpid()))
    except (ImportError, OSError) as error:
        logger.warning("This process's counts are left out of the metrics: %s", error)


class TimeRequests:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        if not settings.ORAS_METRICS_TOKEN:
            raise MiddlewareNotUsed
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        began = time.perf_counter()
        response = self.get_response(request)
        match = request.resolver_match  # Label by route name: a path may hold a ratee's token.
        route = (match.namespace or match.url_name) if match else None
        _REQUESTS.labels(route or "other", response.status_code).observe(time.perf_counter() - began)
        return response


@never_cache
@require_safe
def scrape(request: HttpRequest) -> HttpResponse:
    token = settings.ORAS_METRICS_TOKEN
    if not token or not constant_time_compare(request.headers.get("Authorization", ""), f"Bearer {token}"):
        raise Http404
    registry = CollectorRegistry()
    registry.register(_Pulls())
    MultiProcessCollector(registry, str(_folder()))
    return HttpResponse(generate_latest(registry), "text/plain; version=0.0.4; charset=utf-8")


class _Pulls(Collector):
    """Prometheus gauges of how late each community's sync is, and how often it has failed in a row.

    The figures come from the database, so they are available even when no worker is running.
    """

    def collect(self) -> Iterator[Metric]:
        try:
            states = list(CommunityState.objects.exclude(community__adapter="").select_related("community"))
        except Error:
            states = None
        yield GaugeMetricFamily("oras_database_up", "1 if the database answers.", states is not None)
        lag, overdue, failures = (
            GaugeMetricFamily(f"oras_pull_{name}", meaning, labels=["community"])
            for name, meaning in [
                ("lag_seconds", "Time since the last complete pull; +Inf before the first."),
                ("overdue_seconds", "How long the next pull has been due."),
                ("failures", "Pulls that have failed in a row."),
            ]
        )
        now = timezone.now()
        for state in states or ():
            slug = state.community.slug
            count(slug, Tally())  # Prometheus misses the first rise of a counter that it never saw at 0.
            lag.add_metric([slug], (now - state.synced_at).total_seconds() if state.synced_at else math.inf)
            overdue.add_metric([slug], max(0, (now - state.due_at).total_seconds()))
            failures.add_metric([slug], state.failures)
        yield from (lag, overdue, failures)


def _folder() -> Path:
    return settings.ORAS_DATA_DIR / "metrics"


@cache
def _slot(pid: int) -> int:
    """Reserve and return the lowest number that no running process holds, to name this one's metrics files.

    Process ids would clash between containers, and leave more files with every restart.
    """
    import fcntl  # Windows lacks it, and its commands then go uncounted.

    for number in itertools.count():
        lock = os.open(_folder() / f"{number}.lock", os.O_CREAT | os.O_RDWR, 0o600)
        with suppress(BlockingIOError):
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            break
        os.close(lock)
    for kind in "counter", "histogram":
        _reserve(_folder() / f"{kind}_{number}.db")
    return number


def _reserve(path: Path) -> None:
    """Pad a metrics file with zeros, so that its disk space is allocated in advance.

    prometheus_client would map a sparse file into memory. A write to that on a full disk raises SIGBUS.
    """
    with path.open("ab") as file:
        file.write(bytes(max(0, RESERVED_BYTES - file.tell())))
