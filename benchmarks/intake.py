"""Importing, pulling and reading again a large history, beside the last release.

Each is a whole command, with its start-up and the pass that ends it.
"""

import json

from benchmarks import released
from benchmarks.invented import market, write_csv
from benchmarks.measure import SHRINK, at_most, command, duration, report
from benchmarks.released import TODAY, released_portal
from benchmarks.servers import TOKEN, partner
from communities.models import Community
from tests.portal import add_community

COUNT = 1_000_000 // SHRINK
# What a worker does daily. `sync --full` also starts the pass over, which a worker does not.
FULL_READ = f"""
from aggregation.passes import finish_pass
from communities.models import Community
from communities.pull import pull_now
community = Community.objects.get(slug="pulled")
assert pull_now(community, full=True).tally.unchanged == {COUNT}
finish_pass(community.pk)
"""


def run() -> None:
    file = write_csv("whole.csv", market(COUNT))
    with released_portal() as then:
        add_community("imported")
        released.run(then, "community", "add", "imported", "--scale=ebay")
        arguments = "import_feedback", "imported", file, "--consent-attested"
        _compare(
            f"Import of {COUNT:,} ratings", *(command(*arguments, portal=each) for each in (TODAY, then))
        )
        _expect("imported", COUNT)

        with partner("pulled", "ebay", file) as pulled:
            source = "--scale=ebay", f"--url={pulled.url}", "--allow-private"
            released.run({**then, "ORAS_PARTNER_TOKEN": TOKEN}, "community", "add", "pulled", *source)
            first = command("sync", "pulled")
            _compare(f"Pull of {COUNT:,} ratings", first, command("sync", "pulled", portal=then))
            _expect("pulled", COUNT)
            again, _ = command("shell", "--no-imports", "-c", FULL_READ)
        at_most("A full read of the same, beside that first pull", again, first[0], 0.33)

    [imported] = json.loads(released.run(TODAY, "imports", "list", "imported", "--json"))
    seconds, peak = command("imports", "undo", "imported", imported["id"])
    _expect("imported", 0)
    report(f"Undo of the import of {COUNT:,} ratings", duration(seconds), result=f"{peak:.0f} MB")


def _compare(work: str, today: tuple[float, float], then: tuple[float, float]) -> None:
    at_most(work, today[0], then[0], 1.1)
    report(
        "The same, peak memory", f"{today[1]:.0f} MB", f"{then[1]:.0f} MB", "", "under 450 MB", today[1] < 450
    )


def _expect(slug: str, ratings: int) -> None:
    if (stored := Community.objects.get(slug=slug).feedback.count()) != ratings:
        raise RuntimeError(f"{slug} has {stored:,} ratings.")
