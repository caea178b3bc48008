"""The "Sync now" button on the admin's and the manager's pages: request a fetch, and show a message."""

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _

from communities import signals
from communities.jobs.pulls import PULL, request_pull_now
from communities.models import Community


def press_pull_now(request: HttpRequest, community: Community) -> None:
    running = PULL.running().filter(community=community).exists()
    if not community.adapter:
        messages.warning(request, _("%s takes files only.") % community)
        return
    if community.state.suspended:
        messages.warning(request, _("%s is suspended, so it is not synced.") % community)
        return
    signals.audited.send(Community, actor=request.user, action="Asked for a pull", community=community.slug)
    if not request_pull_now(community):
        problem = _("The task queue cannot be reached, so no worker was told. %s is synced once it is back.")
        messages.warning(request, problem % community)
    elif running:
        messages.success(request, _("%s is being synced, and will be synced again after that.") % community)
    else:
        messages.success(request, _("A sync of %s is queued. Reload to see how it went.") % community)
