"""The page that shows a ratee's verdict and scores, beside a form for changing the query."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from aggregation.pages.agent.access import look_up_or_404, query_string, ratee_page, requested
from aggregation.pages.agent.form import QueryForm
from aggregation.pages.agent.result_view import ResultView
from aggregation.pages.agent.saved_queries import SavedQueryForm
from aggregation.pages.agent.weights import preset_choices
from aggregation.reputation.query import InvalidQuery
from aggregation.reputation.resolved import ResolvedQuery
from communities.origin import origin


@ratee_page
@require_http_methods(["GET", "HEAD", "POST"])
def result(request: HttpRequest, token: str, identifier: str) -> HttpResponse:
    if request.method != "POST":
        raw_query = requested(request)
        return _page(request, token, look_up_or_404(request, identifier, raw_query), raw_query)

    # The posted fields belong to the model and dimension that the form was rendered for, which may differ
    # from those that it now selects.
    drawn = {
        "model": request.POST.get("drawn_model"),
        "dimension": request.POST.get("drawn_dimension") or None,
    }
    before = look_up_or_404(request, identifier, drawn)
    form = QueryForm(before, request.POST)
    save_form = SavedQueryForm(request.POST if "save" in request.POST else None)
    if form.is_valid():
        raw_query = form.raw_query()
        try:
            resolved = look_up_or_404(request, identifier, raw_query)
        except InvalidQuery as error:
            known = error.field in form.fields
            form.add_error(error.field if known else None, error.problem if known else str(error))
        else:
            if save_form.is_bound and not save_form.is_valid():
                return _page(request, token, resolved, raw_query, save_form=save_form, status=400)
            if save_form.is_bound:
                saved = save_form.save(request.user, raw_query)
                messages.success(request, _("Saved as “%(name)s”.") % {"name": saved.name})
            if "HX-Request" not in request.headers:
                return redirect(request.path + query_string(raw_query))
            redrawn = (resolved.query.model, resolved.query.dimension) != (
                before.query.model,
                before.query.dimension,
            )
            response = _page(request, token, resolved, raw_query, redrawn=redrawn)
            response["HX-Replace-Url"] = request.path + query_string(raw_query)
            return response
    return _page(request, token, before, {}, form=form, report=None, save_form=save_form, status=400)


def _page(
    request: HttpRequest,
    token: str,
    resolved: ResolvedQuery,
    raw_query: dict[str, Any],
    status: int = 200,
    **more: Any,
) -> HttpResponse:
    dated = raw_query.get("as_of") is not None
    context = {
        "token": token,
        "ratee": resolved.query.ratee,
        "link": query_string(raw_query),
        "address": origin(request) + request.path + query_string(raw_query),
        "choices": preset_choices(request, raw_query if status == 200 else None, resolved.query.amount),
        "dated": dated,
        "form": QueryForm(resolved, dated=dated),
        "save_form": SavedQueryForm(),
        "report": ResultView(resolved),
    }
    template = "agent/result/update.html" if "HX-Request" in request.headers else "agent/result/page.html"
    return render(request, template, context | more, status=status)
