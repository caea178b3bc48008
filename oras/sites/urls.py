from allauth.idp.oidc import views as oidc
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import include, path
from django.views.decorators.csrf import csrf_exempt

from aggregation.api.cors import any_origin
from oras.sites import api, authorization, consent, pages, provider, tokens


@csrf_exempt
def not_offered(request: HttpRequest) -> HttpResponse:
    raise Http404


# django-allauth looks these up by name, the two that the portal does not offer included.
_OIDC = [
    path(".well-known/openid-configuration", oidc.configuration, name="configuration"),
    path(".well-known/jwks.json", provider.jwks, name="jwks"),
    path("identity/o/authorize", authorization.ConsentView.as_view(), name="authorization"),
    path("identity/o/api/token", tokens.token, name="token"),
    path("identity/o/api/revoke", tokens.revoke, name="revoke"),
    path("identity/o/api/userinfo", oidc.user_info, name="userinfo"),
    path("identity/o/api/device/code", not_offered, name="device_code"),
    path("identity/o/logout", not_offered, name="logout"),
]

urlpatterns = [
    path("", include(([path("", include((_OIDC, "oidc")))], "idp"))),
    path("api/v1/me/reputation", any_origin(api.OwnReputation.as_view()), name="api_site_reputation"),
    path("me/sites/", consent.own_sites, name="own_sites"),
    path("me/sites/<int:pk>/", consent.change_access, name="change_site_access"),
    path("sites/", pages.sites, name="sites"),
    path("sites/<slug:client_id>/", pages.site_page, name="site"),
]
