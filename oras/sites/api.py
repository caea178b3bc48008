"""`POST /api/v1/me/reputation`, where a site reads a ratee's reputation. Its access token works only here."""

from datetime import timedelta
from typing import Any

from allauth.idp.oidc.models import Token
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import AuthenticationFailed, NotFound
from rest_framework.response import Response
from rest_framework.views import APIView

from aggregation.api.bearer import BearerAuthentication, HasToken
from aggregation.api.schema import ref, replies
from aggregation.models import LookUpLog
from aggregation.reputation.limits import spend
from aggregation.reputation.log import ONE_VISIT_SECONDS
from aggregation.reputation.query import InvalidQuery, json_object, parse_query
from communities.consent.addresses import ratee_of
from oras.models import SiteGrant
from oras.sites.grants import note_shown
from oras.sites.results import result_for

PER_MINUTE = 600
"""The most requests that one site may make about one ratee in a minute."""


class SiteTokenAuthentication(BearerAuthentication):
    scheme_name = "siteToken"

    def identify(self, token: str, request: Any) -> tuple[None, SiteGrant]:
        stored = Token.objects.select_related("user").lookup(Token.Type.ACCESS_TOKEN, token)
        if stored and stored.is_valid():
            grants = SiteGrant.objects.select_related("site__community", "user")
            if grant := grants.filter(site=stored.client_id, user=stored.user_id).first():
                return None, grant
        raise AuthenticationFailed(
            _("This access token is unknown or expired, or the ratee has ended access.")
        )


class OwnReputation(APIView):
    authentication_classes = [SiteTokenAuthentication]
    permission_classes = [HasToken]

    @extend_schema(
        operation_id="site_reputation",
        request={"application/json": ref("SiteQuery")},
        responses=replies(ref("Result"), 400, 401, 404, 413, 415, 429),
    )
    def post(self, request: Any) -> Response:
        """The reputation of the ratee who gave this site its access token."""
        grant = request.auth
        spend(grant.user_id, f"site {grant.pk}", 1, PER_MINUTE)
        if "ratee" in (given := json_object(request.data, "query")):
            raise InvalidQuery("ratee", _("must be left out: the access token says who it is"))
        result = result_for(grant, parse_query({**given, "ratee": grant.site.sub(grant.user)}))
        if result is None:
            raise NotFound(_("The ratee shares no reputation with this site at present."))
        note_shown(grant, result)
        _log(grant)
        return Response(result)


def _log(grant: SiteGrant) -> None:
    """Record the site's look-up where the ratee can see it. Repeats within ten minutes count as one."""
    now = timezone.now()
    earlier = now - timedelta(seconds=ONE_VISIT_SECONDS)
    if grant.looked_up_at is None or grant.looked_up_at < earlier:
        SiteGrant.objects.filter(pk=grant.pk).update(looked_up_at=now)
        LookUpLog.objects.create(ratee=ratee_of(grant.user_id), site=str(grant.site))
