"""The page on which a user makes and revokes API keys."""

from typing import cast

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from oras.models import ApiKey, User


class KeyForm(forms.Form):
    name = forms.CharField(label=_("What is it for?"), max_length=100, required=False)


@login_required
@never_cache
def api_keys(request: HttpRequest) -> HttpResponse:
    user, key = cast(User, request.user), None
    form = KeyForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        key, form = ApiKey.issue(user, form.cleaned_data["name"]), KeyForm()
    return render(
        request,
        "oras/api_keys.html",
        {"form": form, "new_key": key, "keys": ApiKey.objects.filter(user=user)},
    )


@login_required
@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(ApiKey, user=request.user.pk, pk=pk).revoke()
    messages.success(request, _("The key no longer works."))
    return redirect("api_keys")
