"""The time that a simple command takes, which is nearly all start-up, beside the last release."""

from functools import partial

from benchmarks import released
from benchmarks.measure import at_most, medians
from benchmarks.released import TODAY, released_portal


def run() -> None:
    with released_portal() as then:
        for portal in TODAY, then:
            released.run(portal, "community", "add", "shop", "--scale=ebay")
        listings = (partial(released.run, portal, "community", "list") for portal in (TODAY, then))
        at_most("`community list`", *medians(9, *listings), 0.7)
