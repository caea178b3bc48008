"""The overview of a large community, beside that of a small one."""

from collections.abc import Callable
from itertools import count

import httpx

from aggregation.overview.refresh import finish_refresh
from benchmarks import released
from benchmarks.first import PREPARE
from benchmarks.invented import fill, ratings
from benchmarks.measure import SHRINK, at_most, duration, medians, report, timed
from benchmarks.released import TODAY
from benchmarks.servers import web_server
from communities.models import Community
from tests.portal import add_community

SMALL, LARGE = 250, 250_000 // SHRINK
RATINGS_EACH = 4


def run() -> None:
    _community("small", SMALL)
    seconds = _community("large", LARGE)
    session = released.shell(TODAY, PREPARE)
    headers = {"Cookie": f"oras_session={session}"}
    with web_server() as port, httpx.Client(headers=headers, trust_env=False, timeout=120) as browser:

        def opening(slug: str) -> Callable[[], None]:
            def open_it() -> None:
                page = browser.get(f"http://127.0.0.1:{port}/manage/{slug}/").raise_for_status()
                if "attention</h2>" not in page.text:
                    raise RuntimeError(f"The overview of {slug} is not ready.")

            return open_it

        times = medians(21, opening("large"), opening("small"))
    at_most(f"The overview of {LARGE:,} members, beside one of {SMALL}", times[0], times[1], 2)
    report("A worker's refresh of the large one", duration(seconds))


def _community(slug: str, members: int) -> float:
    """Add a community, and return the seconds that the refresh of its overview takes."""
    numbers = count()
    community: Community = add_community(slug)
    fill(community, ratings(members * RATINGS_EACH, lambda: f"m{next(numbers) % members}", members))
    return timed(lambda: finish_refresh(community.pk))
