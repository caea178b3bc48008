"""The result page."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from aggregation.models import Profile
from aggregation.pages.agent.access import inquire, query_string, ratee_page, requested
from aggregation.pages.agent.form import ConfigurationForm
from aggregation.pages.agent.result_view import Report
from aggregation.pages.agent.saved_queries import ProfileForm
from aggregation.pages.presets import PRESETS
from aggregation.reputation.query import InvalidQuery
from aggregation.reputation.resolved import Inquiry


@ratee_page
@require_http_methods(["GET", "HEAD", "POST"])
def result(request: HttpRequest, token: str, identifier: str) -> HttpResponse:
    if request.method != "POST":
        configuration = requested(request)
        return _page(request, token, inquire(request, identifier, configuration), configuration)

    # The posted fields are those of the model and the rating that the panel was drawn for.
    drawn = {
        "model": request.POST.get("drawn_model"),
        "dimension": request.POST.get("drawn_dimension") or None,
    }
    before = inquire(request, identifier, drawn)
    form = ConfigurationForm(before, request.POST)
    profile_form = ProfileForm(request.POST if "save" in request.POST else None)
    if form.is_valid():
        configuration = form.configuration()
        try:
            inquiry = inquire(request, identifier, configuration)
        except InvalidQuery as error:
            known = error.field in form.fields
            form.add_error(error.field if known else None, error.problem if known else str(error))
        else:
            if profile_form.is_bound and not profile_form.is_valid():
                return _page(request, token, inquiry, configuration, profile_form=profile_form, status=400)
            if profile_form.is_bound:
                profile = profile_form.save(request.user, configuration)
                messages.success(request, _("Saved as “%(name)s”.") % {"name": profile.name})
            if "HX-Request" not in request.headers:
                return redirect(request.path + query_string(configuration))
            redrawn = (inquiry.query.model, inquiry.query.dimension) != (
                before.query.model,
                before.query.dimension,
            )
            response = _page(request, token, inquiry, configuration, redrawn=redrawn)
            response["HX-Replace-Url"] = request.path + query_string(configuration)
            return response
    return _page(request, token, before, {}, form=form, report=None, profile_form=profile_form, status=400)


def _page(
    request: HttpRequest,
    token: str,
    inquiry: Inquiry,
    configuration: dict[str, Any],
    status: int = 200,
    **more: Any,
) -> HttpResponse:
    profiles = Profile.objects.filter(owner=request.user.pk)
    choices = [(p.title, p.summary, p.configuration) for p in PRESETS.values()] + [
        (profile.name, _("Your saved profile"), profile.query) for profile in profiles
    ]
    context = {
        "token": token,
        "ratee": inquiry.query.ratee,
        "link": query_string(configuration),
        "choices": [
            {
                "title": title,
                "summary": summary,
                "link": query_string(each),
                "current": status == 200 and each == configuration,
            }
            for title, summary, each in choices
        ],
        "form": ConfigurationForm(inquiry, dated=bool(configuration.get("as_of"))),
        "profile_form": ProfileForm(),
        "report": Report(inquiry),
    }
    template = "agent/result/update.html" if "HX-Request" in request.headers else "agent/result/page.html"
    return render(request, template, context | more, status=status)
