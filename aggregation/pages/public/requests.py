"""The pages on which a buyer asks a seller to show their reputation, and then sees the answer.

Such a proof request is a one-time link, which the buyer sends to the seller.
"""

from dataclasses import replace
from typing import Any

from allauth.core import ratelimit
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from aggregation.forms import field_for
from aggregation.models import ProofRequest
from aggregation.models.approval import REQUESTS_KEPT
from aggregation.pages.public.live import live_proof
from aggregation.proof.continuity import continuity
from aggregation.proof.requests import kept_requests
from aggregation.reputation.query import AMOUNT, Query
from communities.origin import origin

MADE_HERE = "oras_request"
"""The cookie that marks the browser which made a request.

Other browsers get a warning, since a cheat could pass on the page of a request that someone else approved.
"""


class ProofRequestForm(forms.Form):
    words = forms.CharField(
        label=_("A few words about the deal"),
        max_length=200,
        widget=forms.Textarea({"rows": 3}),
        help_text=_(
            "Name the item, the marketplace and both of your names there, so that nobody else would approve."
        ),
    )

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["amount"] = field_for(replace(AMOUNT, help=""), None)
        self.fields["amount"].label = _("Its price (optional)")


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def make_request(request: HttpRequest) -> HttpResponse:
    form = ProofRequestForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "public/request/make.html", {"form": form}, status=400 if form.errors else 200)
    if refusal := ratelimit.consume_or_429(request, action="proof_request"):
        return refusal
    response = redirect("proof_request", ProofRequest.objects.create(**form.cleaned_data).pk)
    response.set_cookie(
        MADE_HERE,
        "1",
        REQUESTS_KEPT,
        path=response.url,
        secure=request.is_secure(),
        httponly=True,
        samesite="Lax",
    )
    return response


@never_cache
@require_safe
def request_page(request: HttpRequest, pk: str) -> HttpResponse:
    asked = kept_requests().filter(pk=pk).first()
    if asked is None:
        return render(request, "public/request/gone.html", status=404)
    context: dict[str, Any] = {"asked": asked, "made_here": MADE_HERE in request.COOKIES}
    if asked.ratee_id:
        sharing = continuity(asked.ratee_id, asked.covers, live_since=asked.answered_at)
        context |= live_proof(asked.ratee_id, sharing, Query(ratee="", amount=asked.amount))
    elif not asked.answer and asked.expires_at > timezone.now():
        context["link"] = origin(request) + reverse("answer_request", args=[asked.link])
        context["updating"] = "stopped" not in request.GET
    response = render(request, "public/request/page.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response
