"""The pages that list a user's own disputes, and those on which managers and admins decide disputes."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from aggregation.disputes.deciding import decide, decisions_for, upheld_elsewhere
from aggregation.disputes.opening import about_the_same, concerning, decided_by
from aggregation.disputes.wording import rating_of, text_of, wording_of
from aggregation.models.disputes import MAX_TEXT, Dispute

PER_PAGE = 50


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(label=_("Decision"), widget=forms.RadioSelect)
    reason = forms.CharField(
        label=_("Reason"),
        max_length=MAX_TEXT,
        widget=forms.Textarea({"rows": 3}),
        help_text=_(
            "Whoever objected can read the reason. So can the member, if you hide or leave out anything."
        ),
    )
    wording = forms.IntegerField(required=False, min_value=0, max_value=2**63 - 1, widget=forms.HiddenInput)

    def __init__(self, dispute: Dispute, wording: int | None, data: Any) -> None:
        initial = {"decision": dispute.decision, "reason": dispute.reason, "wording": wording}
        super().__init__(data, initial=initial)
        self.fields["decision"].choices = decisions_for(dispute.kind)  # type: ignore[attr-defined]


@login_required
@never_cache
@require_safe
def own_disputes(request: HttpRequest) -> HttpResponse:
    return render(request, "disputes/own.html", _page(request, concerning(request.user)))


@login_required
@never_cache
@require_safe
def queue(request: HttpRequest) -> HttpResponse:
    open_first = decided_by(request.user).order_by(F("decided_at").desc(nulls_first=True), "pk")
    return render(request, "disputes/queue.html", _page(request, open_first))


@login_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def decision(request: HttpRequest, pk: int) -> HttpResponse:
    dispute = get_object_or_404(decided_by(request.user), pk=pk)
    rating = rating_of(dispute)
    form = DecisionForm(
        dispute, wording_of(dispute, rating), request.POST if request.method == "POST" else None
    )
    if form.is_valid():
        decide(request.user, dispute, **form.cleaned_data)
        messages.success(request, _("The decision is saved."))
        return redirect("disputes")
    reported = about_the_same(dispute).exclude(reported_text__in=["", text_of(dispute, rating)])
    context = {"form": form, "dispute": dispute, "rating": rating, "other": upheld_elsewhere(dispute).first()}
    context["reported_texts"] = list(dict.fromkeys(reported.values_list("reported_text", flat=True)))
    return render(request, "disputes/decide.html", context, status=400 if form.errors else 200)


def _page(request: HttpRequest, disputes: QuerySet[Dispute]) -> dict[str, Any]:
    paginator = Paginator(disputes.select_related("account__community"), PER_PAGE)
    return {"page": paginator.get_page(request.GET.get("page"))}
