"""The page that shows one ratee's score under every model."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from aggregation.pages.agent.access import look_up_or_404, query_string, ratee_page, requested
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.resolve import default_params, with_defaults
from aggregation.scoring import MODELS


@ratee_page
@require_safe
def compare(request: HttpRequest, token: str, identifier: str) -> HttpResponse:
    raw_query = requested(request)
    resolved, defaults = look_up_or_404(request, identifier, raw_query), default_params()
    rows = []
    for name, model in MODELS.items():
        # The chosen model keeps the agent's parameters; the others take their defaults.
        params = raw_query.get("params") or {} if name == resolved.query.model else {}
        other = resolved.under(name, params=with_defaults(name, params, defaults), verdict=False)
        link = query_string(raw_query | {"model": name, "params": params})
        rows.append({"model": model, "result": evaluate(other), "link": link})
    context = {
        "token": token,
        "ratee": identifier,
        "result": evaluate(resolved),
        "dated": raw_query.get("as_of") is not None,
        "link": query_string(raw_query),
        "general": [row for row, model in zip(rows, MODELS.values(), strict=True) if not model.personal],
        "personal": [row for row, model in zip(rows, MODELS.values(), strict=True) if model.personal],
        "has_account": any(resolved.viewer.keys_in(part.rules.community.pk) for part in resolved.parts),
    }
    return render(request, "agent/compare.html", context)
