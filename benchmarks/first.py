"""First look-ups and the result page, beside the last release."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import count, islice

import httpx

from benchmarks import released
from benchmarks.invented import RATINGS_EACH, market, ratings, write_csv
from benchmarks.measure import SHRINK, faster, medians, report
from benchmarks.released import TODAY, Portal, released_portal
from benchmarks.servers import Caller, web_server
from tests.portal import form_values

CLIENTS, ROUNDS, EACH_ROUND, BATCH = 8, 5, 400 // SHRINK, 500 // SHRINK
LARGE = 100_000 // SHRINK
PREPARE = """
from django.db import connection
from django.test import Client
from oras.models import User
if connection.vendor == "postgresql":
    connection.cursor().execute("VACUUM ANALYZE")
client = Client()
client.force_login(User.objects.create_superuser("reader"))
print(client.cookies["oras_session"].value)
"""


def run() -> None:
    files = {"many": write_csv("many.csv", market((ROUNDS + 2) * (EACH_ROUND + BATCH) * RATINGS_EACH))}
    for first, slug in enumerate(["one", "two", "three"]):
        files[slug] = write_csv(f"{slug}.csv", ratings(LARGE // 3, lambda: "large@example.com", LARGE, first))
    with ExitStack() as stack:
        works = []
        for portal in TODAY, stack.enter_context(released_portal()):
            for slug, file in files.items():
                released.run(portal, "community", "add", slug, "--scale=ebay")
                released.run(portal, "import_feedback", slug, file, "--consent-attested")
            session = released.shell(portal, PREPARE)
            port = stack.enter_context(web_server(2, portal))
            works.append([*_first_look_ups(portal, port), *_pages(port, session)])
        singles, batches, pages, weights = zip(*works, strict=True)

        today, then = (EACH_ROUND / seconds for seconds in medians(ROUNDS, *singles))
        least = 0.91  # A look-up may take a tenth longer.
        rates = f"{today:.0f} a second", f"{then:.0f} a second", f"{today / then:.2f} times the rate"
        report(f"First look-ups by {CLIENTS} clients", *rates, f"at least {least}", today >= least * then)
        faster(f"A batch of {BATCH} first look-ups", *medians(ROUNDS, *batches), least)
        faster(f"The result page, {LARGE:,} ratings in 3 communities", *medians(9, *pages), least)
        faster("The same, a moved weight", *medians(9, *weights), least)


def _first_look_ups(portal: Portal, port: int) -> Iterator[Callable[[], object]]:
    """A round of single look-ups, and a batch. No ratee is asked about twice."""
    key = released.run(portal, "apikey", "robot").strip()
    callers, queries = [Caller(port, key) for _ in range(CLIENTS)], ({"ratee": f"many:m{n}"} for n in count())

    def singles() -> None:
        shares = [list(islice(queries, EACH_ROUND // CLIENTS)) for _ in callers]
        with ThreadPoolExecutor(CLIENTS) as pool:
            list(pool.map(lambda call, share: [call("reputation", each) for each in share], callers, shares))

    yield singles
    yield lambda: Caller(port, key)("reputation/batch", {"queries": list(islice(queries, BATCH))})


def _pages(port: int, session: str) -> Iterator[Callable[[], object]]:
    """Opening the result page, and moving a community's weight on it."""
    token = "x" * 32
    headers = {"Cookie": f"oras_session={session}; csrftoken={token}", "X-CSRFToken": token}
    browser = httpx.Client(base_url=f"http://127.0.0.1:{port}", headers=headers, trust_env=False, timeout=120)
    path = browser.post("/ratees/", data={"ratee": "large@example.com"}).headers["Location"]
    panel, weights = form_values(browser.get(path)) | {"csrfmiddlewaretoken": token}, count(2)
    yield lambda: browser.get(path).raise_for_status()
    yield lambda: browser.post(
        path, data=panel | {"communities.one.weight": next(weights)}, headers={"HX-Request": "true"}
    ).raise_for_status()
