"""Two pages about a community.

One shows how well each model predicts its ratings (its backtest). The other suggests how much weight to give
other communities, for a deal in this one.
"""

from typing import Any, cast, get_args

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from aggregation.pages.agent.access import NotShared, look_up_or_404, query_string, ratee_page, requested
from aggregation.passes.backtests import current_backtest
from aggregation.reputation.suggestions import suggestions_for
from aggregation.scoring import MODELS
from aggregation.scoring.verdict import Level
from aggregation.tasks import run_backtest
from communities.jobs.enqueue import enqueue
from communities.models import Community


@login_required
@require_safe
def community_page(request: HttpRequest, slug: str) -> HttpResponse:
    community = get_object_or_404(Community, slug=slug)
    if community.restricted:
        return render(request, "agent/community.html", {"community": community})
    stored = current_backtest(community.pk)
    if stored.wanted:
        enqueue(run_backtest, community.pk)
    report = stored.report or {}  # A report from release 0.1.0 has no "constant" and no "verdict".
    models = {
        name: {"model": MODELS[name], **each}
        for name, each in report.get("models", {}).items()
        if name in MODELS
    }
    rows = [*models.values(), report["constant"]] if "constant" in report else list(models.values())
    rows.sort(key=lambda row: (-(row["auc"] or 0), row["brier"] or 0))
    table = report.get("verdict", {}).get("levels")
    context = {
        "community": community,
        "backtest": stored,
        "rows": rows,
        "plotted": models.get(request.GET.get("model", "forecast")),
        "levels": table and [(level, table[level]) for level in get_args(Level)],
    }
    response = render(request, "agent/community.html", context)
    if stored.wanted and not stored.report:
        response["Refresh"] = "5"
    return response


@ratee_page
@require_safe
def suggest(request: HttpRequest, token: str, identifier: str, slug: str) -> HttpResponse:
    raw_query = requested(request)
    resolved = look_up_or_404(request, identifier, raw_query)
    shared = {part.slug: part.rules.community for part in resolved.parts if part.accounts}
    if slug not in shared:
        raise NotShared
    suggestions = suggestions_for(cast(int, request.user.pk), shared[slug])
    rows = [(community, suggestions[other]) for other, community in shared.items() if other != slug]
    weights = {slug: 1.0} | {c.slug: round(each.weight, 2) for c, each in rows if each.weight is not None}
    chosen: dict[str, Any] = raw_query.get("communities") or {}
    applied = chosen | {
        name: (chosen.get(name) or {}) | {"weight": weight} for name, weight in weights.items()
    }
    context = {"token": token, "target": shared[slug], "rows": rows, "link": query_string(raw_query)}
    if len(weights) > 1:
        context["applied"] = query_string(raw_query | {"communities": applied})
    return render(request, "agent/suggest.html", context)
