"""A small pull into a large community, with the pass that follows it."""

from collections.abc import Callable
from contextlib import ExitStack

from aggregation.passes import finish_pass
from benchmarks.invented import fill, market
from benchmarks.measure import SHRINK, at_most, medians
from communities.pull import pull_now
from tests.feed import Feed
from tests.portal import add_community

SMALL, LARGE, NEW = 100_000 // SHRINK, 1_000_000 // SHRINK, 100


def run() -> None:
    with ExitStack() as stack:
        large, small = medians(9, *(_pulling(size, stack.enter_context(Feed())) for size in (LARGE, SMALL)))
    at_most(f"Pull of {NEW} ratings into {LARGE:,} and its pass, beside {SMALL:,}", large, small, 2)


def _pulling(size: int, feed: Feed) -> Callable[[], None]:
    community = add_community(f"size{size}", url=feed.url, token=feed.token)
    fill(community, market(size))
    feed.page_size = NEW

    def pull() -> None:
        feed.feedback += market(NEW, first=size + len(feed.feedback), of=size)
        if (report := pull_now(community)).tally.added != NEW:
            raise RuntimeError(report)
        finish_pass(community.pk)

    return pull
