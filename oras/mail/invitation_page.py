"""The page on which a manager invites members to share their ratings, and sees who has accepted."""

from math import ceil
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods

from aggregation.overview.consent import recount_consent
from aggregation.overview.members import listed_accounts
from aggregation.pages.manager.access import manager_page
from communities.consent.invitations import request_sending
from communities.jobs.enqueue import enqueue
from communities.models import Community, Consent, Invitation
from communities.models.invitations import INVITATION_PERIOD, QUEUE_PERIOD
from communities.models.people import Basis
from oras.mail.invitations import delivery_warnings, invitation_mail, refusal_to_send
from oras.models import PortalSettings
from oras.tasks import dispatch_notifications


@manager_page
@require_http_methods(["GET", "HEAD", "POST"])
def invitations(request: HttpRequest, community: Community) -> HttpResponse:
    refusal = refusal_to_send(community)
    if request.method == "POST":
        if not refusal:
            _send(request, community)
        return redirect(request.path)
    counts, cap = recount_consent(community), PortalSettings.current().unsolicited_mail_per_day
    unsent = community.invitations.answerable().filter(status=Invitation.Status.UNSENT)
    subject, body = invitation_mail(community, _("(their own link)"))
    context = {
        "community": community,
        "counts": counts,
        "send_by": unsent.order_by("expires_at").values_list("expires_at", flat=True).first(),
        "refusal": refusal,
        "warnings": list(delivery_warnings()),
        "subject": subject,
        "body": body,
        "cap": cap,
        "days_to_send": cap and ceil(counts["unsent"] / cap),
        "days_to_answer": INVITATION_PERIOD.days,
        "days_in_queue": QUEUE_PERIOD.days,
        "page": Paginator(_acceptances(community), 20).get_page(request.GET.get("page")),
    }
    return render(request, "manager/invitations.html", context)


def _send(request: HttpRequest, community: Community) -> None:
    if count := request_sending(community, request.user):
        enqueue(dispatch_notifications)
        said = ngettext("%s invitation is on its way.", "%s invitations are on their way.", count)
        messages.success(request, said % f"{count:,}")


def _acceptances(community: Community) -> QuerySet[Any]:
    """Select the id of each member who accepted an invitation, and when they did, newest first."""
    entries = Consent.objects.filter(
        ratee=OuterRef("ratee"),
        community_slug=community.slug,
        action=Consent.Action.ACCEPTED,
        basis=Basis.ACCEPTED,
    )
    members = listed_accounts(community.pk).filter(basis=Basis.ACCEPTED)
    accepted_at = Subquery(entries.reverse().values("at")[:1])
    return members.values("member_id", at=accepted_at).order_by("-at", "-pk")
