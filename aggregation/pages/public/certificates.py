"""The public pages that show a certificate (a signed result) and say whether it is valid."""

import json
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from aggregation.models import Certificate
from aggregation.proof.certificates import Check, check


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
