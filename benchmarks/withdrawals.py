"""Steady withdrawals from a large community, while a worker pulls it and an agent looks people up."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from aggregation.models import PendingScrub
from aggregation.passes import LARGE, finish_pass
from aggregation.passes.scrub import WAIT
from aggregation.reputation.find import find_accounts
from benchmarks.invented import RATINGS_EACH, fill, market
from benchmarks.measure import SHRINK, duration, report, timed, within
from benchmarks.servers import Caller, running, web_server
from communities.consent.decisions import withdraw
from communities.jobs.pulls import request_pull
from communities.models import Account, Feedback
from tests.feed import Feed
from tests.portal import add_community
from tests.system.installation import eventually

COUNT, WITHDRAWALS, SECONDS = 1_000_000 // SHRINK, 200, 600
"""Only the ratings shrink, since the withdrawals have to outlast the scrub's own wait."""
STAYING = f"m{COUNT // RATINGS_EACH - 1}"
TICK = 10


class ScrubWaits:
    """The longest time from an erasure to the end of its scrub, as seen by calling `note` often."""

    def __init__(self) -> None:
        self.longest, self._first_seen = 0.0, dict[int, float]()

    def note(self) -> bool:
        """Returns whether every erasure is scrubbed."""
        now, waiting = time.monotonic(), PendingScrub.objects.values_list("pk", flat=True)
        self.longest = max([self.longest, *(now - seen for seen in self._first_seen.values())])
        self._first_seen = {pk: self._first_seen.get(pk, now) for pk in waiting}
        return not self._first_seen


def run() -> None:
    with Feed() as feed, web_server() as port:
        community = add_community("large", url=feed.url, token=feed.token)
        fill(community, market(COUNT))
        call, withdrawals, look_ups = Caller(port), [], []
        rated = community.feedback.filter(account__member_id=STAYING)
        before = rated.count()
        one_pass, waits = timed(lambda: finish_pass(community.pk, afresh=True)), ScrubWaits()
        with _worker() as log:
            start = time.monotonic()
            for number in range(WITHDRAWALS):
                time.sleep(max(0, start + number * SECONDS / WITHDRAWALS - time.monotonic()))
                withdrawals.append(_withdraw(community.accounts.get(member_id=f"m{number}")))
                feed.feedback += [new | {"ratee": STAYING} for new in market(1, COUNT + number, COUNT)]
                request_pull(community)
                look_ups.append(timed(lambda: call("reputation", {"ratee": f"large:{STAYING}"})))
                waits.note()
            eventually(lambda: rated.count() == before + WITHDRAWALS, 60)
            eventually(waits.note, 1200, 1)
    passes = log.read_text().count("starts over")
    work = f"{WITHDRAWALS} withdrawals in {SECONDS} s from {COUNT:,} ratings"
    slowest = f"slowest withdrawal {duration(max(withdrawals))}, look-up {duration(max(look_ups))}"
    # Only a large community gathers its erasures, so a shrunk one has no target.
    target, met = ("at most 3", passes <= 3) if COUNT > LARGE else ("", None)
    report(work, f"{passes} passes start over", "", slowest, target, met)
    bound = WAIT.total_seconds() + TICK + 2 * one_pass
    within(
        f"The longest wait of one of them for its scrub, with a pass of {duration(one_pass)}",
        waits.longest,
        bound,
    )


def _withdraw(account: Account) -> float:
    seconds = timed(lambda: withdraw(account.ratee, account.community))
    if find_accounts([f"large:{account.member_id}"]) or Feedback.objects.filter(account=account.pk).exists():
        raise RuntimeError(f"{account.member_id} is still there.")
    return seconds


@contextmanager
def _worker() -> Iterator[Path]:
    """Run a worker and the scheduler at their usual pace, and yield the path of their log."""
    log, env = Path("worker.log"), {**os.environ, "ORAS_LOG_LEVEL": "info", "ORAS_TICK_SECONDS": str(TICK)}
    with (
        log.open("w") as file,
        running("run", "worker", portal=env, log=file),
        running("run", "beat", portal=env, log=file),
    ):
        yield log
