"""The pages on which a seller answers a buyer's request to see their reputation (a proof request).

A ratee can also hide from look-ups here, so that only the requests and sites that they approve see them.
"""

from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from aggregation.models import ProofRequest, Unlisted
from aggregation.pages.public.live import live_proof
from aggregation.pages.ratee.access import own_page
from aggregation.pages.ratee.advice import advice_for
from aggregation.proof import requests
from aggregation.proof.continuity import Continuity
from aggregation.proof.listing import unlist
from aggregation.reputation.query import Query
from communities.consent.addresses import ratee_of
from communities.models import Ratee

WAITING = "buyer_request"
"""The session key that remembers the link of a proof request which the user has opened, and may return to."""


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def answer_request(request: HttpRequest, link: str) -> HttpResponse:
    """Show a seller a buyer's proof request and what the buyer would see, and record the answer.

    Only an answer, which is a POST, uses up the one-time link. A visitor who is not signed in first gets an
    explanation without the buyer's words, since chat apps preview that page. Such a visitor can decline, or
    say that they have no record here, but cannot approve.
    """
    asked = requests.open_requests().filter(link=link).first()
    if asked is None:
        return render(request, "ratee/request/closed.html", status=404)
    ratee, preview = None, {}
    if request.user.is_authenticated:
        ratee = ratee_of(request.user.pk)
        preview = live_proof(ratee.pk, Continuity("intact"), Query(ratee="", amount=asked.amount))
        request.session[WAITING] = link
    elif "approve" in request.POST:
        return redirect_to_login(request.path)
    elif "guest" not in request.GET:
        return render(request, "ratee/request/explain.html")

    if "approve" in request.POST and ratee and preview:
        answered, said = requests.approve(link, ratee.pk), _("Approved. The buyer now sees your verdict.")
    elif "no_record" in request.POST and not preview:
        answered = requests.decline(link, ProofRequest.Answer.NO_RECORD)
        said = _("The buyer is told that this is your deal, and that you have no record here.")
    elif "decline" in request.POST:
        answered, said = requests.decline(link), _("Declined. The buyer learns nothing about you.")
    else:
        advice = preview and advice_for(preview["result"].verdict)
        return render(request, "ratee/request/answer.html", preview | {"asked": asked, "advice": advice})
    if not answered:
        return render(request, "ratee/request/closed.html", status=404)
    messages.success(request, said)
    return redirect("own_look_ups" if preview else "dashboard" if ratee else "home")


@own_page
@require_POST
def take_back_approval(request: HttpRequest, ratee: Ratee, link: str) -> HttpResponse:
    if not requests.take_back(link, ratee.pk):
        raise Http404
    messages.success(request, _("That buyer no longer sees your verdict."))
    return redirect("own_look_ups")


@own_page
@require_POST
@transaction.atomic
def change_listing(request: HttpRequest, ratee: Ratee) -> HttpResponse:
    if "unlist" in request.POST:
        unlist([ratee.pk])
        messages.success(request, _("Only the sites and requests that you approve see you now."))
    elif "list" in request.POST:
        Unlisted.objects.filter(ratee=ratee).delete()
        messages.success(request, _("You can be looked up again."))
    return redirect("dashboard")
