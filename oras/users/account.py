"""The pages on which a user downloads all their data, or deletes it."""

from typing import Any, cast

from django import forms
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from aggregation.pages.ratee.sharing import complete_erasure
from aggregation.reputation.limits import spend
from communities.consent.decisions import leave
from oras.models import User
from oras.users import export

PASSWORD_TRIES_PER_MINUTE = 10


class DeleteForm(forms.Form):
    password = forms.CharField(label=_("Your password"), strip=False, widget=forms.PasswordInput)


@login_required
@never_cache
@require_safe
def export_json(request: HttpRequest) -> StreamingHttpResponse:
    return _download(export.as_json(cast(User, request.user)), "application/json", "oras-export.json")


@login_required
@never_cache
@require_safe
def export_csv(request: HttpRequest) -> StreamingHttpResponse:
    return _download(export.as_csv(cast(User, request.user)), "text/csv; charset=utf-8", "oras-feedback.csv")


@login_required
def delete(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    form = DeleteForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        spend(user.pk, "password", 1, PASSWORD_TRIES_PER_MINUTE)
        if user.check_password(form.cleaned_data["password"]):
            logout(request)
            with transaction.atomic():
                leave(user.pk)
                user.delete()
            complete_erasure()
            messages.success(request, _("Your account and your feedback are deleted."))
            return redirect("home")
        form.add_error("password", _("This is not your password."))
    return render(request, "ratee/delete.html", {"form": form})


def _download(content: Any, content_type: str, name: str) -> StreamingHttpResponse:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return StreamingHttpResponse(content, content_type, headers=headers)
