from celery import shared_task

from aggregation.passes import PASS, behind, pass_if_behind
from communities.nudge import nudge


@shared_task
def dispatch_passes() -> None:
    waiting = behind().exclude(pk__in=PASS.running().values("community"))
    for community_id in waiting.values_list("pk", flat=True):
        nudge(run_pass, community_id)


@shared_task
def run_pass(community_id: int) -> None:
    pass_if_behind(community_id)
