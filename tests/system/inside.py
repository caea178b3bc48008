"""What `Installation.call` runs inside a portal under test."""

from django.core.management import call_command
from django.utils import timezone

from communities import tasks
from communities.models import Community, CommunityState
from oras.models import ApiKey
from tests.portal import ALEX, add_community, record, sign_up, store


def set_up(partners):
    """Alex is rated in `bazaar` and manages every community. Returns Alex's API key and session."""
    call_command("migrate", verbosity=0)
    for slug, url, token in partners:
        add_community(slug, "stars", url=url, token=token)
    store(add_community("bazaar"), record())
    alex = sign_up("alex", ALEX)
    alex.user.managed_communities.set(Community.objects.all())
    return ApiKey.issue(alex.user), alex.cookies["oras_session"].value


def deliver(slug, times):
    community_id = Community.objects.get(slug=slug).pk
    CommunityState.objects.filter(pk=community_id).update(due_at=timezone.now())
    for _ in range(times):
        tasks.pull.delay(community_id)
