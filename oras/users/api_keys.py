"""The page on which a user makes and revokes API keys."""

from typing import cast

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from oras.models import ApiKey, User
from oras.users.confirming import PasswordForm
from oras.users.security_mail import mail_security_change


class KeyForm(PasswordForm):
    field_order = ["name", "password"]
    name = forms.CharField(label=_("What is it for?"), max_length=100, required=False)


@transaction.atomic
def issue_key(user: User, name: str = "") -> str:
    """Create an API key for the user, mail them a security notice, and return the key."""
    mail_security_change(
        user, gettext("A new API key was made, with which a program can look people up as you.")
    )
    return ApiKey.issue(user, name)


@login_required
@never_cache
def api_keys(request: HttpRequest) -> HttpResponse:
    user, key = cast(User, request.user), None
    form = KeyForm(user, request.POST if request.method == "POST" else None)
    if form.is_valid():
        key, form = issue_key(user, form.cleaned_data["name"]), KeyForm(user)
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
