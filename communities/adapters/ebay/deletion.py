"""The webhook that erases a user's data when eBay reports that they have deleted their eBay account.

eBay does not activate an application's API keys until the application has such a webhook.
"""

import hashlib
import logging
from contextlib import closing
from typing import cast

from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from communities.adapters.base import PartnerError
from communities.adapters.ebay import EbayAdapter
from communities.adapters.ebay.signatures import is_signed
from communities.adapters.http.body import parse_json
from communities.adapters.http.reply import dig
from communities.consent.erasure import erase_member, erase_rater, footprint
from communities.feedback.records import readable_id
from communities.models import Community
from communities.origin import origin

logger = logging.getLogger(__name__)


def registration(request: HttpRequest, community: Community) -> dict[str, str]:
    """Return the webhook's URL and verification token, which the portal's operator registers with eBay.

    The token is derived from the community's salt, so it need not be stored.
    """
    token = "".join(f"{community.hasher('deletion notices')(part):016x}" for part in "abc")
    return {"endpoint": origin(request) + reverse("ebay_deletion", args=[community.slug]), "token": token}


@csrf_exempt
@never_cache
@require_http_methods(["GET", "POST"])
def account_deletion(request: HttpRequest, slug: str) -> HttpResponse:
    community = get_object_or_404(Community, slug=slug, adapter=EbayAdapter.name)
    if request.method == "GET":
        if not (code := request.GET.get("challenge_code")):
            return _refusal("challenge_code is missing.", 400)
        answer = "{code}{token}{endpoint}".format(code=code, **registration(request, community))
        return JsonResponse({"challengeResponse": hashlib.sha256(answer.encode()).hexdigest()})
    try:
        notice = parse_json(request.body)
    except PartnerError:
        return _refusal("The body is not JSON.", 400)
    try:
        with closing(cast(EbayAdapter, community.connect())) as adapter:
            if not is_signed(adapter, request.body, request.headers.get("X-EBAY-SIGNATURE", "")):
                return _refusal("The signature is not eBay's.", 412)
    except PartnerError as error:
        logger.warning("A deletion notice for %s could not be checked: %s", slug, error)
        return _refusal("The signature cannot be checked now. Send the notice again.", 503)
    if dig(notice, "metadata", "topic") == "MARKETPLACE_ACCOUNT_DELETION":
        user_id, username = (
            readable_id(dig(notice, "notification", "data"), key) for key in ("userId", "username")
        )
        # A keyset has one endpoint, however many communities use it.
        for each in Community.objects.filter(adapter=community.adapter, url=community.url):
            _erase(each, user_id, username)
    return HttpResponse(status=204)


def _erase(community: Community, user_id: str | None, username: str | None) -> None:
    """Erase a deleted eBay user from one community, both as a rater and as a member.

    The portal may know them by user id or by username, so both are tried. Most notices are about people whom
    the portal does not know, and change nothing.
    """
    for name in filter(None, {user_id, username}):
        if footprint(community, name).known:
            with transaction.atomic():
                erase_rater(community, name)
                erase_member(community, name)


def _refusal(message: str, status: int) -> HttpResponse:
    return JsonResponse({"error": message}, status=status)
