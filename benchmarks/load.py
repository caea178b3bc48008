"""Look-ups of random ratees from many clients, in a large portal, while a pull is running."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from django.db import connection

from benchmarks.invented import RATINGS_EACH, fill, market, write_csv
from benchmarks.measure import SHRINK, duration, report, timed
from benchmarks.servers import Caller, partner, running, web_server
from tests.portal import add_community
from tests.system.installation import eventually

COMMUNITIES, EACH = 5, 1_000_000 // SHRINK
CLIENTS, SECONDS = 32, 20


def run() -> None:
    seconds = timed(lambda: [fill(add_community(f"c{n}"), market(EACH)) for n in range(COMMUNITIES)])
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT pg_database_size(current_database()), pg_total_relation_size('communities_feedback')"
        )
        whole, rows = (f"{size / 1e9:.2f} GB" for size in cursor.fetchone())
    total = COMMUNITIES * EACH
    work = f"Loading {total:,} ratings of {total // RATINGS_EACH:,} ratees"
    report(work, duration(seconds), result=f"{whole}, of which rows {rows}")

    with partner("busy", "ebay", write_csv("busy.csv", market(EACH))) as busy, web_server(workers=2) as port:
        _clients(port, "no pull")
        with running("sync", "busy"):
            eventually(busy.feedback.exists, 300)
            before = busy.feedback.count()
            _clients(port, "during a pull")
            report(
                "The pull meanwhile", f"{(busy.feedback.count() - before) / SECONDS:,.0f} ratings a second"
            )


def _clients(port: int, when: str) -> None:
    def client(number: int, call: Caller) -> list[float]:
        dice, times = random.Random(f"{number} {when}"), []
        while time.monotonic() < end:
            query = {"ratee": f"c{dice.randrange(COMMUNITIES)}:m{dice.randrange(EACH // RATINGS_EACH)}"}
            times.append(timed(partial(call, "reputation", query)))
        return times

    callers, end = [Caller(port) for _ in range(CLIENTS)], time.monotonic() + SECONDS
    with ThreadPoolExecutor(CLIENTS) as pool:
        times = np.concatenate(list(pool.map(client, range(CLIENTS), callers)))
    p50, p99 = map(duration, np.percentile(times, [50, 99]))
    report(
        f"{CLIENTS} clients, {when}",
        f"{len(times) / SECONDS:.0f} look-ups a second",
        result=f"p50 {p50}, p99 {p99}",
    )
