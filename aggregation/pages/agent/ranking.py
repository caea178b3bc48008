"""The page that ranks several ratees, best first."""

from typing import Any

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from aggregation.pages.agent.access import page_query, query_string, requested
from aggregation.pages.agent.form import model_groups
from aggregation.pages.tokens import seal, unseal
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.query import InvalidQuery
from aggregation.reputation.resolved import Viewer
from aggregation.reputation.result import Result
from aggregation.scoring.models.personal import favourite
from aggregation.scoring.registry import DEFAULT_MODEL

MAX_CANDIDATES = 20
BEST_FIRST = "good", "caution", "unproven", "poor"


class RankingForm(forms.Form):
    candidates = forms.CharField(
        label=_("Candidates"),
        help_text=_("One e-mail address or community:member-id on each line."),
        widget=forms.Textarea({"rows": 4, "spellcheck": "false"}),
    )
    order = forms.ChoiceField(
        label=_("Order by"), choices=[("verdict", _("Verdict")), ("score", _("Score"))], required=False
    )
    model = forms.ChoiceField(label=_("The score's model"), choices=model_groups)

    def clean_candidates(self) -> list[str]:
        names = list(
            dict.fromkeys(filter(None, map(str.strip, self.cleaned_data["candidates"].splitlines())))
        )
        if len(names) > MAX_CANDIDATES:
            raise forms.ValidationError(
                _("Compare at most %(most)d people at once.") % {"most": MAX_CANDIDATES}
            )
        return names


@login_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def ranking(request: HttpRequest) -> HttpResponse:
    form = RankingForm(request.POST if request.method == "POST" else None)
    context: dict[str, Any] = {"form": form}
    try:
        raw_query = requested(request)
        model = raw_query.get("model", DEFAULT_MODEL)
        form.initial = {"model": model, "candidates": unseal(request.GET.get("with", ""))}
        if form.is_valid():
            if form.cleaned_data["model"] != model:
                raw_query = raw_query | {"model": form.cleaned_data["model"], "params": {}}
            context |= _ranked(
                request, form.cleaned_data["candidates"], raw_query, form.cleaned_data["order"]
            )
    except InvalidQuery as error:
        context["problem"] = error
    return render(
        request, "agent/ranking.html", context, status=400 if form.errors or "problem" in context else 200
    )


def _ranked(request: HttpRequest, names: list[str], raw_query: dict[str, Any], order: str) -> dict[str, Any]:
    queries = [page_query(raw_query, name) for name in names]
    results = [
        evaluate(resolved) if resolved else None
        for resolved in look_up(queries, Viewer(user_id=request.user.pk))
    ]
    # No score ranks last, except that the `favourite` model prefers a stranger to a known cheat.
    unknown = favourite.STRANGER if queries[0].model == favourite.MODEL.name else -1
    ranked = sorted(filter(None, results), key=lambda each: -(unknown if each.score is None else each.score))
    if order != "score":
        ranked.sort(key=_by_verdict)
    return {
        "ranked": [(result, seal(result.ratee)) for result in ranked],
        "missing": [name for name, result in zip(names, results, strict=True) if result is None],
        "link": query_string(raw_query),
        "dated": raw_query.get("as_of") is not None,
    }


def _by_verdict(result: Result) -> tuple[int, float]:
    """Sorts by level, then by chance. The sort is stable, so the score settles a tie."""
    assert result.verdict
    return BEST_FIRST.index(result.verdict.level), -(result.verdict.chance or 0)
