"""The API route by which a community asks the portal to fetch its new ratings now (a pull).

A new rating then shows within seconds, rather than after the next scheduled pull.
"""

from typing import Any

from allauth.core import ratelimit
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import AuthenticationFailed, Throttled
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from aggregation.api.bearer import BearerAuthentication, HasToken
from aggregation.api.schema import closed, replies
from aggregation.models import PullKey
from communities.jobs.pulls import request_pull


class PullKeyAuthentication(BearerAuthentication):
    scheme_name = "pullKey"

    def identify(self, token: str, request: Request) -> tuple[Any, PullKey]:
        keys = PullKey.objects.select_related("community__state").filter(digest=PullKey.digest_of(token))
        if not (key := keys.first()) or key.community.slug != request.parser_context["kwargs"]["slug"]:
            raise AuthenticationFailed(_("This is not that community's key."))
        return None, key


class RequestPull(APIView):
    authentication_classes = [PullKeyAuthentication]
    permission_classes = [HasToken]

    @extend_schema(
        operation_id="request_pull",
        request=None,
        responses=replies(closed({"detail": {"type": "string"}}, "detail"), 401, 404, 429, status=202),
    )
    def post(self, request: Any, slug: str) -> Response:
        """Ask the portal to fetch this community's new ratings now.

        Authenticate with the key that the `community key` command prints.
        """
        community = request.auth.community
        if not ratelimit.consume(request, action="request_pull", key=slug):
            raise Throttled(60)
        if not community.adapter or community.state.suspended:
            return Response(
                {"detail": _("This community is not pulled: it takes files, or is suspended.")}, 202
            )
        request_pull(community)
        return Response({"detail": _("A pull is due.")}, 202)
