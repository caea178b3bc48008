"""The background pass over a community: bring its packs up to date, then replay what has changed."""

from contextlib import suppress
from datetime import timedelta

from django.db.models import F, QuerySet

from aggregation.models import CommunityPass
from aggregation.passes.packing import refresh_packs
from aggregation.passes.replaying import RECIPE, replay
from communities.jobs.leases import Busy, Held, Job
from communities.models import Community

PASS = Job("pass", patience=timedelta(minutes=10))


def behind() -> QuerySet[Community]:
    return Community.objects.exclude(last_pass__revision=F("state__revision"), last_pass__recipe=RECIPE)


def pass_if_behind(community_id: int) -> None:
    """What a worker does on a nudge. A nudge that is repeated or out of date does nothing."""
    if behind().filter(pk=community_id).exists():
        with suppress(Busy), PASS.hold(community_id) as held:
            _run(held)


def finish_pass(community_id: int, *, afresh: bool = False) -> None:
    """Return only when a pass has covered everything stored so far. `afresh` trusts no earlier pass."""
    if afresh:
        CommunityPass.objects.filter(pk=community_id).update(recipe="")
    if behind().filter(pk=community_id).exists():
        PASS.insist(community_id, _run)


def _run(held: Held) -> None:
    with held.writing() as state:
        last, _ = CommunityPass.objects.get_or_create(pk=held.community_id)
    refresh_packs(held, last, since=last.revision if last.recipe == RECIPE else -1)
    replay(held, last, state)
