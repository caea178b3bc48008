from celery import shared_task
from django.utils import timezone

from aggregation.models import Certificate, LookUpLog, ProofRequest, Usage
from aggregation.models.approval import REQUESTS_KEPT
from aggregation.overview.refresh import due_overviews, refresh_if_due
from aggregation.passes import PASS, behind, pass_if_behind
from aggregation.passes.backtests import backtest_if_wanted, wanted_backtests
from aggregation.passes.scrub import due_scrubs, scrub_if_due
from aggregation.reputation.limits import WINDOW_SECONDS
from aggregation.reputation.log import LOOK_UPS_KEPT
from communities.consent.decisions import erase_disowned_addresses
from communities.jobs.enqueue import enqueue
from communities.models import Community, Hold


@shared_task
def dispatch_passes() -> None:
    waiting = behind().exclude(pk__in=PASS.running().values("community"))
    for community_id in waiting.values_list("pk", flat=True):
        enqueue(run_pass, community_id)
    for community_id in wanted_backtests().values_list("pk", flat=True)[:1]:
        enqueue(run_backtest, community_id)
    if due_scrubs().exists():
        enqueue(scrub)
    for community_id in due_overviews().values_list("pk", flat=True)[:1]:
        enqueue(refresh_overview, community_id)


@shared_task
def run_pass(community_id: int) -> None:
    pass_if_behind(community_id)


@shared_task
def run_backtest(community_id: int) -> None:
    backtest_if_wanted(community_id)


@shared_task
def refresh_overview(community_id: int) -> None:
    refresh_if_due(community_id)


@shared_task
def scrub() -> None:
    scrub_if_due()


@shared_task
def tidy() -> None:
    """Delete old look-up logs, proof requests, rate-limit counters and long-expired certificates."""
    # Accounts that release 0.1.0 kept when they were disowned.
    for community in Community.objects.filter(holds__kind=Hold.Kind.DISOWNED).distinct():
        erase_disowned_addresses(community)
    now = timezone.now()
    LookUpLog.objects.filter(at__lt=now - LOOK_UPS_KEPT).delete()
    ProofRequest.objects.filter(made_at__lt=now - REQUESTS_KEPT).delete()
    Usage.objects.filter(window__lt=now.timestamp() // WINDOW_SECONDS).delete()
    Certificate.objects.filter(expires_at__lt=now - LOOK_UPS_KEPT).delete()
