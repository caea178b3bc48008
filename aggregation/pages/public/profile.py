"""A public profile as a page, a badge, an embed and JSON. All are 404 while it is offline."""

import msgspec
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.clickjacking import xframe_options_exempt
from django.views.decorators.http import require_safe

from aggregation.pages.public.comments import latest_comments
from aggregation.pages.public.links import profile_url
from aggregation.pages.public.live import profile_proof
from aggregation.reputation.activity import activity_of
from communities.origin import origin

ANY_ORIGIN = {"Access-Control-Allow-Origin": "*"}
"""The CORS header that lets scripts on any site read a reply.

With "*", a browser allows that only if the request carried no cookies.
"""
NOT_INDEXED = {"X-Robots-Tag": "noindex"}
EMBED_POLICY = "default-src 'none'; style-src 'self'; form-action 'none'; base-uri 'none'"
"""The embed's Content-Security-Policy. It allows no scripts or forms, and lets any site frame the page."""
# The JSON has only what the page shows: no warnings, outcomes or model details.
RESULT_KEYS = "as_of", "verdict", "score", "interval", "count", "withheld"
COMMUNITY_KEYS = "slug", "name", "reason", "score", "interval", "count", "stale"


@never_cache
@require_safe
def public_profile(request: HttpRequest, handle: str) -> HttpResponse:
    if not (proof := profile_proof(handle)):
        return render(request, "public/offline.html", status=404)
    profile, resolved = proof["profile"], proof["resolved"]
    context = proof | {
        "link": profile_url(request, profile.handle),
        "picture": origin(request) + reverse("profile_preview", args=[profile.handle]),
        "activity": profile.shows_activity and activity_of(resolved),
        "comments": profile.shows_comments and latest_comments(resolved),
    }
    return _with_headers(render(request, "public/profile.html", context), NOT_INDEXED)


@never_cache
@require_safe
def badge(request: HttpRequest, handle: str) -> HttpResponse:
    """Serve a public profile's badge, as an SVG image.

    While the profile is offline, the status is 404 and the image says "not shared". Browsers draw it all the
    same.
    """
    proof = profile_proof(handle)
    response = render(request, "public/badge.svg", proof, "image/svg+xml", 200 if proof else 404)
    return _with_headers(response, ANY_ORIGIN)


@never_cache
@require_safe
@xframe_options_exempt
def embed(request: HttpRequest, handle: str) -> HttpResponse:
    """Serve a public profile as a small page that other sites can put in an iframe.

    `?theme=light` or `?theme=dark` overrides the colour scheme that the reader's browser prefers.
    """
    proof, theme = profile_proof(handle), request.GET.get("theme")
    context = proof | {"theme": theme if theme in ("light", "dark") else ""}
    response = render(request, "public/embed.html", context, status=200 if proof else 404)
    return _with_headers(response, ANY_ORIGIN | NOT_INDEXED | {"Content-Security-Policy": EMBED_POLICY})


@never_cache
@require_safe
def profile_json(request: HttpRequest, handle: str) -> HttpResponse:
    headers = ANY_ORIGIN | NOT_INDEXED
    if not (proof := profile_proof(handle)):
        return JsonResponse({"detail": _("No public profile has this handle.")}, status=404, headers=headers)
    result = msgspec.to_builtins(proof["result"])
    data = {
        "handle": result["ratee"],
        "url": profile_url(request, result["ratee"]),
        **{key: result[key] for key in RESULT_KEYS},
        "communities": [{key: each[key] for key in COMMUNITY_KEYS} for each in result["communities"]],
        "missing": proof["missing"],
    }
    return JsonResponse(data, headers=headers)


def _with_headers(response: HttpResponse, headers: dict[str, str]) -> HttpResponse:
    for name, value in headers.items():
        response[name] = value
    return response
