"""The view with which a user vouches for a ratee's statement about themselves, or takes the vouch back."""

from typing import cast

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from aggregation.models import Statement
from aggregation.pages.agent.access import look_up_or_404, query_string, ratee_page, requested
from aggregation.proof import vouching
from communities.consent.addresses import ratee_of
from communities.origin import origin


@ratee_page
@require_POST
def vouch(request: HttpRequest, token: str, identifier: str, pk: int) -> HttpResponse:
    statement = get_object_or_404(Statement, ratee=look_up_or_404(request, identifier, {}).ratee_id, pk=pk)
    voucher = ratee_of(cast(int, request.user.pk))
    try:
        if "take_back" in request.POST:
            vouching.take_back(voucher, statement.pk)
            messages.success(request, _("You no longer vouch for that."))
        else:
            vouching.vouch(voucher, statement, origin(request))
            messages.success(request, _("Your vouch is signed. Others see it only as part of a count."))
    except vouching.Refused as refusal:
        messages.error(request, str(refusal))
    return redirect(reverse("result", args=[token]) + query_string(requested(request)))
