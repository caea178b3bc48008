"""The page that lists the sites that a ratee has allowed, and those whose access has ended."""

from typing import cast

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from oras.models import SiteGrant, User
from oras.sites.grants import allow, end_access
from oras.sites.results import REMEMBERED, remembered, result_for


@login_required
@never_cache
@require_safe
def own_sites(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    grants = user.site_grants.select_related("site__client", "site__community", "user")
    ended = remembered(user.pk).exclude(site__grants__user=user).select_related("site__client")
    context = {
        "rows": [(grant, result_for(grant)) for grant in grants.order_by("pk")],
        "ended": {each.site_id: each for each in ended.order_by("ended_at")}.values(),
        "remembered_days": REMEMBERED.days,
    }
    return render(request, "oras/sites/own.html", context)


@login_required
@require_POST
def change_access(request: HttpRequest, pk: int) -> HttpResponse:
    grant = get_object_or_404(SiteGrant, user=request.user.pk, pk=pk)
    if "renew" in request.POST:
        allow(grant.site, grant.user)
        messages.success(request, _("%s sees what you share now.") % grant.site)
    else:
        end_access(grant)
        messages.success(request, _("%s no longer has access.") % grant.site)
    return redirect("own_sites")
