"""Running and storing a community's backtest, which shows how well each model predicts its ratings."""

from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from aggregation.columns.community import community_ratings
from aggregation.columns.rules import rules_of
from aggregation.lab.backtest import backtest
from aggregation.lab.verdicts import blend
from aggregation.models import Backtest, CommunityPass
from aggregation.scoring import verdict
from communities.jobs.leases import ActiveLease, Busy, Job

BACKTEST = Job("backtest", ttl=timedelta(minutes=30))
MOST_TESTED = 6_000
GROWTH = 1.1


def current_backtest(community_id: int) -> Backtest:
    """Return the community's stored backtest, and mark it for a worker to run if it is missing or stale."""
    stored, _ = Backtest.objects.get_or_create(pk=community_id)
    now = CommunityPass.objects.filter(pk=community_id).values_list("ratings", "settings_revision").first()
    changed = now and (now[0] > GROWTH * stored.ratings or now[1] != stored.settings_revision)
    other_rules = stored.report and stored.report.get("verdict", {}).get("version") != verdict.VERSION
    if not stored.wanted and (changed or other_rules):
        stored.wanted = True
        Backtest.objects.filter(pk=community_id).update(wanted=True)
    return stored


def wanted_backtests() -> QuerySet[Backtest]:
    """Select the backtests that are waiting for a worker.

    Restricted communities are left out, since their licence forbids fitting a model to their ratings.
    """
    wanted = Backtest.objects.filter(wanted=True, community__restricted=False)
    return wanted.exclude(pk__in=BACKTEST.running().values("community"))


def backtest_if_wanted(community_id: int) -> None:
    """Run the community's backtest if one is wanted, and if no backtest is running already.

    Each backtest keeps a worker from fetching new ratings, so only one runs at a time.
    """
    if wanted_backtests().filter(pk=community_id).exists() and not BACKTEST.running().exists():
        with suppress(Busy), BACKTEST.acquire(community_id) as lease:
            store_backtest(lease)


def store_backtest(lease: ActiveLease) -> dict[str, Any]:
    with lease.writing() as state:
        rules = rules_of(lease.community_id, state.settings_revision)
    ratings = community_ratings(rules).ratings
    report = backtest(ratings, anchors=rules.community.anchor_keys, most_tested=MOST_TESTED)
    # The page must say what look-ups do, and they use the pass's fit, not the backtest's own.
    if fitted := CommunityPass.objects.filter(pk=lease.community_id).values_list("fitted", flat=True).first():
        report["verdict"] |= blend(fitted)
    with lease.writing():
        Backtest(
            pk=lease.community_id,
            wanted=False,
            report=report,
            ratings=len(ratings),
            settings_revision=state.settings_revision,
            finished_at=timezone.now(),
        ).save()
    return report
