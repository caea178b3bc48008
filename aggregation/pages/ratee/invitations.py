"""The pages on which a person accepts or declines a community's invitation to share their ratings.

The mailed link is enough to decline. It may have been forwarded, so seeing the ratings or accepting takes a
user who has verified the e-mail address. Merely opening a page decides nothing.
"""

from typing import Any

from allauth.account.models import EmailAddress
from django.contrib import messages
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from aggregation.columns.rules import rules_of
from aggregation.pages.agent.feedback import feedback_page
from aggregation.pages.ratee.access import own_page
from aggregation.pages.ratee.sharing import complete_erasure
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.query import Query
from communities.consent.invitation_answers import (
    accept_invitation,
    decline_invitation,
    invitations_to,
    signed_up_ratee,
)
from communities.models import Feedback, Invitation, Ratee

_SALT = "invitation"


def path_for(invitation: Invitation) -> str:
    """Return the path of the link in an invitation's mail.

    The signed token holds a hash of the e-mail address as well as the invitation's id, since an id can be
    reused after a backup is restored.
    """
    token = signing.dumps([invitation.pk, invitation.address_key], salt=_SALT)
    return reverse("invitation", args=[token])


def invitation_by(token: str) -> Invitation | None:
    try:
        pk, address_key = signing.loads(token, salt=_SALT)
    except signing.BadSignature:
        return None
    return Invitation.objects.answerable().filter(pk=pk, address_key=address_key).first()


def gone(request: HttpRequest) -> HttpResponse:
    return render(request, "ratee/invitation/gone.html", status=404)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def mailed_invitation(request: HttpRequest, token: str) -> HttpResponse:
    if (invitation := invitation_by(token)) is None:
        return gone(request)
    if "decline" in request.POST:
        return _decline(request, invitation)
    own = EmailAddress.objects.filter(user=request.user.pk or 0, email__iexact=invitation.address).first()
    if own and own.verified:
        return redirect("own_invitation", invitation.pk)
    context = {"invitation": invitation, "community": invitation.community, "token": token, "unverified": own}
    context["signed_up"] = signed_up_ratee(invitation)
    return render(request, "ratee/invitation/mailed.html", context)


@own_page
@require_http_methods(["GET", "HEAD", "POST"])
def own_invitation(request: HttpRequest, ratee: Ratee, pk: int) -> HttpResponse:
    # Until an invitation is sent, its manager may still be correcting the address.
    sent = invitations_to(ratee).answerable().filter(status=Invitation.Status.SENT)
    if (invitation := sent.filter(pk=pk).first()) is None:
        return gone(request)
    if "decline" in request.POST:
        return _decline(request, invitation)
    if "accept" in request.POST:
        if not accept_invitation(invitation, ratee):
            return redirect(request.path)
        messages.success(request, _("You have accepted the invitation from %s.") % invitation.community.name)
        return redirect("dashboard")
    return render(request, "ratee/invitation/own.html", _preview(request, invitation))


def _preview(request: HttpRequest, invitation: Invitation) -> dict[str, Any]:
    accounts, community = list(invitation.accounts), invitation.community
    [resolved] = look_up([Query(ratee=invitation.address)], ratee_id=invitation.ratee_id or 0)
    rules = rules_of(community.pk, community.state.settings_revision)
    ratings = Feedback.objects.filter(account__in=accounts)
    return feedback_page(request, ratings, rules, [account.key for account in accounts]) | {
        "invitation": invitation,
        "accounts": accounts,
        "suspended": community.state.suspended,
        "result": resolved and evaluate(resolved),
    }


def _decline(request: HttpRequest, invitation: Invitation) -> HttpResponse:
    if not decline_invitation(invitation):
        return gone(request)
    complete_erasure()
    said = _(
        "You have declined. The invitation's ratings are erased, and %s cannot invite this address again."
    )
    messages.success(request, said % invitation.community.name)
    return redirect("dashboard" if request.user.is_authenticated else "home")
