"""Public profiles, badges, certificates and the keys that verify them. None needs sign-in."""

import json
from datetime import UTC, datetime

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.cache import cache_control, never_cache
from django.views.decorators.http import require_http_methods, require_safe

from aggregation.models import Certificate, PublicProfile
from aggregation.proof.certificates import Check, check
from aggregation.proof.continuity import profile_continuity
from aggregation.proof.signing import key_set
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.query import Query
from aggregation.reputation.result import Result


@require_safe
@cache_control(public=True, max_age=300)
def jwks(request: HttpRequest) -> HttpResponse:
    return JsonResponse(key_set(), headers={"Access-Control-Allow-Origin": "*"})


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def check_certificate(request: HttpRequest) -> HttpResponse:
    token = request.POST.get("certificate", "")
    return _checked(request, check(token) if request.method == "POST" else None, token)


@never_cache
@require_safe
def certificate(request: HttpRequest, pk: str) -> HttpResponse:
    """Show a stored certificate. Revoking deletes the row, so an unknown id also reads as revoked."""
    stored = Certificate.objects.filter(pk=pk).first()
    outcome = check(stored.token) if stored else Check(False, "revoked")
    return _checked(request, outcome, stored.token if stored and outcome.claims else "")


def _checked(request: HttpRequest, outcome: Check | None, token: str) -> HttpResponse:
    context: dict[str, object] = {"check": outcome, "token": token}
    if outcome and (claims := outcome.claims):
        context |= {name: datetime.fromtimestamp(claims[name], UTC) for name in ("iat", "exp")}
        context |= {
            "result": claims["result"],
            "query": json.dumps(claims["query"], indent=1, ensure_ascii=False),
        }
    return render(request, "public/certificate.html", context)


@never_cache
@require_safe
def public_profile(request: HttpRequest, handle: str) -> HttpResponse:
    result, missing = _public_result(handle)
    if result is None:
        raise Http404
    response = render(request, "public/profile.html", {"result": result, "missing": missing})
    response["X-Robots-Tag"] = "noindex"
    return response


@never_cache
@require_safe
def badge(request: HttpRequest, handle: str) -> HttpResponse:
    """The public result as an image, or else "not shared", which browsers draw despite the 404."""
    result, _missing = _public_result(handle)
    return render(request, "public/badge.svg", {"result": result}, "image/svg+xml", 200 if result else 404)


def _public_result(handle: str) -> tuple[Result | None, int]:
    """The result, unless the profile is dark, and how many communities have dropped out of it."""
    profile = PublicProfile.objects.filter(handle=handle.lower()).first()
    if profile is None or (sharing := profile_continuity(profile)).status != "intact":
        return None, 0
    [resolved] = look_up([Query(ratee=profile.handle)], ratee_id=profile.ratee_id)
    return evaluate(resolved) if resolved else None, sharing.missing
