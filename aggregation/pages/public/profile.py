"""A public profile in its four forms: page, badge, embed and JSON. All are 404 while it is dark."""

from typing import Any

import msgspec
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.clickjacking import xframe_options_exempt
from django.views.decorators.http import require_safe

from aggregation.models import PublicProfile
from aggregation.pages.origin import origin
from aggregation.pages.public.live import live_proof
from aggregation.proof.continuity import profile_continuity
from aggregation.reputation.query import Query

ANY_ORIGIN = {"Access-Control-Allow-Origin": "*"}
"""With "*", a browser gives a script the reply only if the request carried no cookies."""
NOT_INDEXED = {"X-Robots-Tag": "noindex"}
EMBED_POLICY = "default-src 'none'; style-src 'self'; form-action 'none'; base-uri 'none'"
"""No scripts or forms, and no `frame-ancestors`, so any site may frame it."""
# The JSON has only what the page shows: no warnings, outcomes or model details.
RESULT_KEYS = "as_of", "verdict", "score", "interval", "count", "withheld"
COMMUNITY_KEYS = "slug", "name", "reason", "score", "interval", "count", "stale"


@never_cache
@require_safe
def public_profile(request: HttpRequest, handle: str) -> HttpResponse:
    if not (proof := _proof(handle)):
        raise Http404
    return _with_headers(render(request, "public/profile.html", proof), NOT_INDEXED)


@never_cache
@require_safe
def badge(request: HttpRequest, handle: str) -> HttpResponse:
    """An image. A dark one says "not shared", which browsers draw despite the 404."""
    proof = _proof(handle)
    return _with_headers(
        render(request, "public/badge.svg", proof, "image/svg+xml", 200 if proof else 404), ANY_ORIGIN
    )


@never_cache
@require_safe
@xframe_options_exempt
def embed(request: HttpRequest, handle: str) -> HttpResponse:
    """A small page for an iframe. `?theme=light` or `dark` overrides the reader's own preference."""
    proof, theme = _proof(handle), request.GET.get("theme")
    context = proof | {"theme": theme if theme in ("light", "dark") else ""}
    response = render(request, "public/embed.html", context, status=200 if proof else 404)
    return _with_headers(response, ANY_ORIGIN | NOT_INDEXED | {"Content-Security-Policy": EMBED_POLICY})


@never_cache
@require_safe
def profile_json(request: HttpRequest, handle: str) -> HttpResponse:
    headers = ANY_ORIGIN | NOT_INDEXED
    if not (proof := _proof(handle)):
        return JsonResponse({"detail": _("No public profile has this handle.")}, status=404, headers=headers)
    result = msgspec.to_builtins(proof["result"])
    data = {
        "handle": result["ratee"],
        "url": origin(request) + reverse("public_profile", args=[result["ratee"]]),
        **{key: result[key] for key in RESULT_KEYS},
        "communities": [{key: each[key] for key in COMMUNITY_KEYS} for each in result["communities"]],
        "missing": proof["missing"],
    }
    return JsonResponse(data, headers=headers)


def _with_headers(response: HttpResponse, headers: dict[str, str]) -> HttpResponse:
    for name, value in headers.items():
        response[name] = value
    return response


def _proof(handle: str) -> dict[str, Any]:
    profile = PublicProfile.objects.filter(handle=handle.lower()).first()
    return (
        live_proof(profile.ratee_id, profile_continuity(profile), Query(ratee=profile.handle))
        if profile
        else {}
    )
