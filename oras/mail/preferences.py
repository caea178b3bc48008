"""The page on which a user switches each kind of notification on or off."""

from typing import cast

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from oras.mail.notifications import STAFF_KINDS, address_of
from oras.models import Notification, User


@login_required
@never_cache
def mail_settings(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    hidden = set() if user.is_admin_or_manager() else STAFF_KINDS
    kinds = [kind for kind in Notification.Kind if kind not in hidden]
    if request.method == "POST":
        user.muted_mail = [kind for kind in kinds if kind not in request.POST]
        user.save(update_fields=["muted_mail"])
        messages.success(request, _("Your choices are saved."))
        return redirect("mail_settings")
    return render(request, "oras/mail/settings.html", {"kinds": kinds, "address": address_of(user)})
