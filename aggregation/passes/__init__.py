"""The pass: a background job that updates a community's precomputed data after its ratings change.

A pass stores each changed account's ratings as arrays (packs), works out how credible each rater was
(standing), and fits the forecast model.
"""

from contextlib import suppress
from datetime import timedelta

from django.db.models import F, QuerySet

from aggregation.models import CommunityPass, PendingScrub
from aggregation.passes.packing import refresh_packs
from aggregation.passes.replaying import RECIPE, replay
from communities.jobs.leases import ActiveLease, Busy, Job
from communities.models import Community

PASS = Job("pass", ttl=timedelta(minutes=10))
LARGE = 100_000
"""A community with more ratings than this is recomputed once for a batch of erasures, not after each."""
SCRUB_WAITS = 60
"""How many seconds the clean-up after an erasure (a scrub) waits for a running pass to finish."""


def behind() -> QuerySet[Community]:
    return Community.objects.exclude(last_pass__revision=F("state__revision"), last_pass__recipe=RECIPE)


def pass_if_behind(community_id: int, *, scrubbing: bool = False) -> bool:
    """Update the community's precomputed data (run its pass), unless that is current already.

    A repeated Celery message therefore does nothing. Return False if the pass was interrupted, or if another
    is running.
    """
    if not behind().filter(pk=community_id).exists():
        return True
    # A scrub waits for the lease, since an ordinary pass starts at the same tick and holds it for a moment.
    with suppress(Busy), PASS.acquire(community_id, wait=SCRUB_WAITS if scrubbing else 0) as lease:
        _run(lease, may_wait=not scrubbing)
        return True
    return False


def finish_pass(community_id: int, *, afresh: bool = False) -> None:
    """Update the community's precomputed data in this process, and return when that is done.

    `afresh` recomputes everything, even if no rating has changed.
    """
    if afresh:
        CommunityPass.objects.filter(pk=community_id).update(recipe="")
    if behind().filter(pk=community_id).exists():
        PASS.run_now(community_id, _run)


def _run(lease: ActiveLease, *, may_wait: bool = False) -> None:
    with lease.writing() as state:
        last, _ = CommunityPass.objects.get_or_create(pk=lease.community_id)
    refresh_packs(lease, last, since=last.revision if last.recipe == RECIPE else -1)
    erased = PendingScrub.objects.filter(community_id=lease.community_id)
    if not (may_wait and last.ratings > LARGE and erased.exists()):
        replay(lease, last, state)
        # The latest ratings that it has stored may include some that were erased while it ran.
        outdated = CommunityPass.objects.exclude(settings_revision=F("community__state__settings_revision"))
        outdated.filter(pk=lease.community_id).update(latest=b"", latest_with_invited=b"")
