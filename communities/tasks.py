from celery import shared_task

from communities.nudge import nudge
from communities.pull import due_communities, pull_if_due


@shared_task
def dispatch_pulls() -> None:
    for community_id in due_communities().values_list("pk", flat=True):
        nudge(pull, community_id)


@shared_task
def pull(community_id: int) -> None:
    report = pull_if_due(community_id)
    if report and not report.finished:
        nudge(pull, community_id)
