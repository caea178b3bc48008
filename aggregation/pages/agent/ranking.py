"""The page that ranks several ratees, best first."""

from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from aggregation.pages.agent.access import page_query, query_string, requested
from aggregation.pages.agent.ranking_form import RankingForm
from aggregation.pages.agent.result_view import split_warnings
from aggregation.pages.agent.weights import preset_choices
from aggregation.pages.tokens import seal, unseal
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.query import InvalidQuery
from aggregation.reputation.resolved import ResolvedQuery, Viewer
from aggregation.reputation.result import Result
from aggregation.scoring.models.personal import favourite
from communities.models import Community

BEST_FIRST = "good", "caution", "unproven", "poor"
ANYBODY = "candidate"
"""A placeholder ratee, for validating a query before the candidates are known."""


@login_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def ranking(request: HttpRequest) -> HttpResponse:
    """Show the ranking form, and on a POST rank the people named in it under the query in `?q=`.

    The people are posted, so that their e-mail addresses stay out of the URL.
    """
    try:
        context = _context(request, requested(request))
    except InvalidQuery as error:
        context = _blank(request, {}, request.POST.dict()) | {"problem": error}
    refused = context["form"].errors or "problem" in context
    return render(request, "agent/ranking.html", context, status=400 if refused else 200)


def _context(request: HttpRequest, raw_query: dict[str, Any]) -> dict[str, Any]:
    if request.method != "POST":
        return _blank(request, raw_query, {"candidates": unseal(request.GET.get("with", ""))})
    # Only the weights that the form showed can have been changed.
    shown = [each for each in Community.objects.all() if f"communities.{each.slug}.weight" in request.POST]
    form = RankingForm(request, page_query(raw_query, ANYBODY), shown, data=request.POST)
    if not form.is_valid():
        return _blank(request, raw_query, {}) | {"form": form}
    entered = form.applied_to(raw_query)
    if "preset" not in request.POST:
        raw_query = entered
    elif "amount" in entered:  # A preset's button posts to the preset's own query, and keeps only the price.
        raw_query = raw_query | {"amount": entered["amount"]}

    names, order = form.cleaned_data["candidates"], form.cleaned_data["order"]
    found = look_up([page_query(raw_query, name) for name in names], Viewer(user_id=request.user.pk))
    known = [each for each in found if each]
    theirs = {part.slug: part.rules.community for each in known for part in each.parts if part.accounts}
    initial = {"candidates": "\n".join(names), "order": order}
    return _blank(request, raw_query, initial, [theirs[slug] for slug in sorted(theirs)]) | {
        "ranked": [
            (result, seal(result.ratee), split_warnings(result)[0]) for result in _ranked(known, order)
        ],
        "missing": [name for name, resolved in zip(names, found, strict=True) if resolved is None],
    }


def _blank(
    request: HttpRequest,
    raw_query: dict[str, Any],
    initial: dict[str, Any],
    communities: list[Community] | None = None,
) -> dict[str, Any]:
    """Return the ranking page's template context with the form alone, and no results.

    The form has a weight field for each of `communities`, or by default for each that is not suspended.
    """
    query = page_query(raw_query, ANYBODY)
    active = Community.objects.filter(state__suspended=False).order_by("slug")
    return {
        "form": RankingForm(request, query, communities or active, initial=initial),
        "choices": preset_choices(request, raw_query, query.amount),
        "link": query_string(raw_query),
        "dated": query.as_of is not None,
    }


def _ranked(candidates: list[ResolvedQuery], order: str) -> list[Result]:
    ranked = sorted(map(evaluate, candidates), key=_by_score)
    return ranked if order == "score" else sorted(ranked, key=_by_verdict)


def _by_score(result: Result) -> float:
    """Return a sort key that puts the highest score first.

    A ratee without a score comes last, except under the `favourite` model, which has a score for strangers.
    """
    unknown = favourite.STRANGER if result.model == favourite.MODEL.name else -1
    return -(unknown if result.score is None else result.score)


def _by_verdict(result: Result) -> tuple[int, float]:
    """Return a sort key that puts the best verdict first, and then the best chance of a good deal.

    The results are already sorted by score and the sort is stable, so the score breaks a tie.
    """
    assert result.verdict
    return BEST_FIRST.index(result.verdict.level), -(result.verdict.chance or 0)
