"""Recomputing a community's overview: the verdict on each member, and the totals that its managers see.

This refresh runs once a day, and when someone opens an outdated overview. An import or a sync never waits for
it.
"""

from collections import Counter
from contextlib import suppress
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from aggregation.columns.store import AccountVersion
from aggregation.models import MemberVerdict, Overview
from aggregation.overview.consent import recount_consent
from aggregation.overview.members import listed_accounts
from aggregation.overview.months import MonthlyTally
from aggregation.overview.verdicts import MemberJudge
from aggregation.passes import PASS
from communities.db.batches import batched
from communities.jobs.leases import ActiveLease, Busy, Job
from communities.models import Account, Community, CommunityState
from communities.models.community import SUPPLIED

REFRESH = Job("overview", ttl=timedelta(minutes=3))
SMALL = 1_000
"""The overview of a community with at most this many members is refreshed while its page waits."""
ACCOUNTS_AT_ONCE = 500

_JUDGED = "level", "chance", "flags", "reasons", "count", "complaints", "last_rated_on", "concern", "priority"
_REFRESHED = "due_at", "refreshed_at", "version", "levels", "needing_attention", "unmapped", "months"


def open_overview(community_id: int) -> tuple[Overview, bool]:
    """Return the community's overview, and whether it is current.

    An outdated one is refreshed at once if the community is small, and is otherwise marked due for a worker.
    """
    overview, _ = Overview.objects.get_or_create(pk=community_id)
    if overview.version == _version(community_id):
        return overview, True
    if not listed_accounts(community_id)[SMALL:].exists():
        with suppress(Busy), REFRESH.acquire(community_id, wait=3) as lease:
            return _refresh(lease), True
    Overview.objects.filter(pk=community_id).update(due_at=timezone.now())
    return overview, False


def finish_refresh(community_id: int) -> None:
    """Refresh the overview in this process, unless it is current."""
    if not Overview.objects.filter(pk=community_id, version=_version(community_id)).exists():
        REFRESH.run_now(community_id, _refresh)


def add_missing_overviews() -> None:
    """Give every community an overview, so that its managers are mailed even if they never open it."""
    missing = Community.objects.filter(adapter__in=SUPPLIED, overview=None).values_list("pk", flat=True)
    Overview.objects.bulk_create([Overview(pk=pk) for pk in missing], ignore_conflicts=True)


def due_overviews() -> QuerySet[Overview]:
    """Select the overviews that are due for a refresh.

    A community is skipped while its background pass is running, since the refresh uses that pass's results.
    """
    due = Overview.objects.filter(due_at__lte=timezone.now(), community__adapter__in=SUPPLIED)
    return due.exclude(pk__in=PASS.running().values("community")).order_by("due_at")


def refresh_if_due(community_id: int) -> None:
    """Refresh the community's overview if it is due, and if no overview is being refreshed already.

    Several refreshes at once could leave no worker free to fetch new ratings.
    """
    if due_overviews().filter(pk=community_id).exists() and not REFRESH.running().exists():
        with suppress(Busy), REFRESH.acquire(community_id) as lease:
            _refresh(lease)


def _version(community_id: int) -> str:
    state = CommunityState.objects.filter(pk=community_id)
    return f"{state.values_list('revision', 'community__last_pass__revision').first()} {timezone.now():%F}"


def _refresh(lease: ActiveLease) -> Overview:
    community_id, now = lease.community_id, timezone.now()
    with lease.writing() as state:
        version = _version(community_id)
    judge = MemberJudge(state, now.timestamp())
    overview, levels = Overview(pk=community_id, version=version, refreshed_at=now), Counter[str]()
    tally = MonthlyTally(judge.rules.community.time_zone)
    accounts = listed_accounts(community_id).order_by("pk").values_list(*AccountVersion._fields)
    for batch in batched(map(AccountVersion._make, accounts), ACCOUNTS_AT_ONCE):
        judged = judge.judge(batch)
        with lease.writing():
            _store([each.verdict for each in judged])
        tally.add([each.ratings for each in judged])
        levels.update(each.verdict.level for each in judged)
        overview.needing_attention += sum(each.verdict.priority is not None for each in judged)
        overview.unmapped += sum(each.unmapped for each in judged)
    overview.levels, overview.months = dict(levels), tally.months()
    with lease.writing():
        Overview.objects.get_or_create(pk=community_id)
        overview.save(update_fields=_REFRESHED)
    overview.consent = recount_consent(state.community)
    return overview


def _store(verdicts: list[MemberVerdict]) -> None:
    """Save members' verdicts, skipping any account that was erased while its verdict was being computed."""
    remaining = set(
        Account.objects.filter(pk__in=[each.pk for each in verdicts]).values_list("pk", flat=True)
    )
    MemberVerdict.objects.bulk_create(
        [each for each in verdicts if each.pk in remaining],
        update_conflicts=True,
        update_fields=_JUDGED,
        unique_fields=["account"],
    )
    MemberVerdict.objects.filter(pk__in=remaining, priority=None, mailed=True).update(mailed=False)
