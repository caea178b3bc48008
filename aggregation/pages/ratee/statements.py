"""The ratee's statements about themselves, and the vouches that they have given to others."""

from django import forms
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_POST

from aggregation.models import Statement, Vouch
from aggregation.pages.ratee.access import own_page
from aggregation.proof import vouching
from communities.models import Ratee


class StatementForm(forms.Form):
    text = forms.CharField(
        label=_("A short statement about yourself"),
        max_length=200,
        help_text=_("Everybody who looks you up can read it. It cannot be edited, only removed."),
    )


@own_page
@require_http_methods(["GET", "HEAD", "POST"])
def statements(request: HttpRequest, ratee: Ratee) -> HttpResponse:
    form = StatementForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            vouching.state(ratee, form.cleaned_data["text"])
        except vouching.Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            return redirect("own_statements")
    context = {
        "form": form,
        "statements": Statement.objects.filter(ratee=ratee)
        .annotate(vouchers=Count("vouches"))
        .order_by("pk"),
        "given": Vouch.objects.filter(voucher=ratee).select_related("statement").order_by("-at"),
    }
    return render(request, "ratee/statements.html", context)


@own_page
@require_POST
def remove(request: HttpRequest, ratee: Ratee, pk: int) -> HttpResponse:
    vouching.unstate(get_object_or_404(Statement, ratee=ratee, pk=pk))
    return redirect("own_statements")


@own_page
@require_POST
def take_back(request: HttpRequest, ratee: Ratee, pk: int) -> HttpResponse:
    vouching.take_back(ratee, get_object_or_404(Vouch, voucher=ratee, pk=pk).statement_id)
    return redirect("own_statements")
