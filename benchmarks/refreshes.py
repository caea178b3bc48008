"""Look-ups beside sites that refresh their tokens without a pause, with the production password hashers."""

import http.client
import random
import statistics
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from urllib.parse import urlencode

from allauth.idp.oidc.models import Client
from django.test.utils import setup_test_environment

from benchmarks.invented import RATINGS_EACH, fill, market
from benchmarks.measure import SHRINK, report
from benchmarks.servers import Caller, web_server
from tests.oras.sites.marketplace import Shop
from tests.portal import add_community, sign_up

RATINGS, REFRESHERS = 20_000, 8
ROUNDS, SECONDS = 5, max(1, 3 / SHRINK)

Work = Callable[[], object]


def run() -> None:
    setup_test_environment()
    fill(add_community("market"), market(RATINGS))
    seller = sign_up("seller")
    with web_server() as port:
        refreshers = [_refresher(port, Shop(f"Shop {number}"), seller) for number in range(REFRESHERS)]
        # Clients share a busy process equally. So one beside eight others, whatever they ask for, keeps far
        # less than half of its rate, and the target is for as many on each side.
        for clients in REFRESHERS, 1:
            callers = [partial(_look_up, Caller(port), random.Random(number)) for number in range(clients)]
            _rates(callers, refreshers)  # It warms up.
            rounds = [(_rates(callers)[0], *_rates(callers, refreshers)) for _ in range(ROUNDS)]
            alone, beside, refreshes = map(statistics.median, zip(*rounds, strict=True))
            target = ("at least 0.5", beside >= alone / 2) if clients == REFRESHERS else ()
            report(
                f"Look-ups by {clients} beside {REFRESHERS} that refresh, {refreshes:.0f} times a second",
                f"{beside:.0f} a second",
                f"{alone:.0f} a second",
                f"{beside / alone:.2f} of the rate",
                *target,
            )


def _look_up(call: Caller, dice: random.Random) -> None:
    call("reputation", {"ratee": f"market:m{dice.randrange(RATINGS // RATINGS_EACH)}"})


def _refresher(port: int, shop: Shop, seller: object) -> Work:
    """Connect the site to the seller, and return a function that refreshes its token once."""

    def refresh() -> None:
        connection.request("POST", "/identity/o/api/token", body, headers)
        if b"access_token" not in (content := connection.getresponse().read()):
            raise RuntimeError(f"The refresh was refused: {content[:200]!r}")

    shop.connect(seller)
    client = Client.objects.get(pk=shop.id)
    client.set_secret(shop.secret)  # With PBKDF2, as release 0.2.0 stored it.
    client.save()
    form = {"grant_type": "refresh_token", "refresh_token": shop.tokens["refresh_token"]}
    body = urlencode(form | {"client_id": shop.id, "client_secret": shop.secret})
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
    return refresh


def _rates(*groups: Sequence[Work]) -> list[float]:
    """Repeat every work at once, each in its own thread. Returns how often a second each group got done."""

    def repeat(work: Work) -> int:
        count = 0
        while time.monotonic() < end:
            work()
            count += 1
        return count

    end = time.monotonic() + SECONDS
    with ThreadPoolExecutor(sum(map(len, groups))) as pool:
        counts = [pool.map(repeat, group) for group in groups]
        return [sum(each) / SECONDS for each in counts]
