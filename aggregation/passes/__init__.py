"""Background work on a whole community. A pass updates its packs, raters' standing and the fit."""

from contextlib import suppress
from datetime import timedelta

from django.db.models import F, QuerySet

from aggregation.models import CommunityPass
from aggregation.passes.packing import refresh_packs
from aggregation.passes.replaying import RECIPE, replay
from communities.jobs.leases import ActiveLease, Busy, Job
from communities.models import Community

PASS = Job("pass", patience=timedelta(minutes=10))


def behind() -> QuerySet[Community]:
    return Community.objects.exclude(last_pass__revision=F("state__revision"), last_pass__recipe=RECIPE)


def pass_if_behind(community_id: int) -> None:
    """A worker's task. A message that is repeated or out of date does nothing."""
    if behind().filter(pk=community_id).exists():
        with suppress(Busy), PASS.acquire(community_id) as lease:
            _run(lease)


def finish_pass(community_id: int, *, afresh: bool = False) -> None:
    """Run a pass now, and return when all that is stored is covered. `afresh` recomputes everything."""
    if afresh:
        CommunityPass.objects.filter(pk=community_id).update(recipe="")
    if behind().filter(pk=community_id).exists():
        PASS.insist(community_id, _run)


def _run(lease: ActiveLease) -> None:
    with lease.writing() as state:
        last, _ = CommunityPass.objects.get_or_create(pk=lease.community_id)
    refresh_packs(lease, last, since=last.revision if last.recipe == RECIPE else -1)
    replay(lease, last, state)
