"""The pages on which a user downloads all their data, or deletes it."""

from typing import Any, cast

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
from communities.consent.addresses import ratee_of
from communities.consent.decisions import leave
from communities.consent.locks import lock_everything
from oras.models import User
from oras.users import export
from oras.users.admins import LAST_ADMIN, are_last_admins
from oras.users.confirming import PasswordForm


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
    form = PasswordForm(user, request.POST if request.method == "POST" else None)
    if form.is_valid() and _delete_unless_last_admin(user):
        logout(request)
        complete_erasure()
        messages.success(request, _("Your account and your feedback are deleted."))
        return redirect("home")
    refusal = user.is_superuser and are_last_admins([user.pk]) and LAST_ADMIN
    return render(request, "ratee/delete.html", {"form": form, "refusal": refusal})


@transaction.atomic
def _delete_unless_last_admin(user: User) -> bool:
    lock_everything()  # Every transaction that erases takes these locks first, which avoids deadlocks.
    if are_last_admins([user.pk]):
        return False
    leave(ratee_of(user.pk))
    user.delete()
    return True


def _download(content: Any, content_type: str, name: str) -> StreamingHttpResponse:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return StreamingHttpResponse(content, content_type, headers=headers)
