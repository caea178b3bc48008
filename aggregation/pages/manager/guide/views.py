"""The page of an upload: its next question, the worker's progress, or the report of its import."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods

from aggregation.pages.manager.access import manager_page
from aggregation.pages.manager.guide.columns import column_steps, summary
from aggregation.pages.manager.guide.consent import ConsentStep
from aggregation.pages.manager.guide.draft import Draft, Step
from aggregation.pages.manager.guide.ratings import rating_steps
from aggregation.pages.manager.guide.reading import ReadingStep
from communities.models import Community, Upload

_FINISH = "finish"
"""A query parameter that sends the manager on to the overview once the import has finished."""


@manager_page
@require_http_methods(["GET", "HEAD", "POST"])
def upload_page(request: HttpRequest, community: Community, pk: int) -> HttpResponse:
    upload = get_object_or_404(community.uploads, pk=pk)
    context: dict[str, Any] = {"community": community, "upload": upload}
    if upload.status in Upload.WAITING:
        return _progress(request, context)
    if not upload.chunks.exists():
        if _FINISH in request.GET and upload.report:
            _announce(request, upload.report)
            return redirect("manage", community.slug)
        return render(request, "manager/upload.html", context)

    draft, wanted = Draft(upload, request.user), request.GET.get("step")
    step, previous = _find_step(draft, wanted)
    if step is None:
        draft.queue(Upload.Status.SURVEY)
        return _progress(request, context)
    if request.method == "POST":
        if step.name != wanted:  # The form is from before an answer was changed.
            return redirect(request.path)
        step.bind(request.POST)
        if step.is_valid():
            return _save(request, step)
    context |= {"step": step, "previous": previous, "draft": draft, "summary": summary(draft)}
    return render(request, f"manager/guide/{step.page}", context)


def _steps(draft: Draft) -> Iterator[Step]:
    """Yield the steps in order. The caller must stop at the first that has no answer.

    The steps end after the columns if a worker has yet to read the whole file.
    """
    if error := draft.unreadable:
        yield ReadingStep(draft, str(error), error.option)
    yield from column_steps(draft)
    if (survey := draft.upload.survey) is None:
        return
    if "refused_over" in survey:
        yield ReadingStep(draft, draft.upload.error, survey["refused_over"])
    yield from rating_steps(draft)
    yield ConsentStep(draft)


def _find_step(draft: Draft, wanted: str | None) -> tuple[Step | None, str]:
    """Return the step of the guided import to show, and the name of the step before it.

    That is the step named `wanted`, unless an earlier one has no answer yet. It is None if every step that is
    available so far has an answer.
    """
    if wanted == ReadingStep.name:
        return ReadingStep(draft), ""
    previous = ""
    for step in _steps(draft):
        if step.name == wanted or not step.answered:
            return step, previous
        previous = step.name
    return None, previous


@transaction.atomic
def _save(request: HttpRequest, step: Step) -> HttpResponse:
    upload = step.draft.upload
    # A second click, or another tab, must not change an upload that a worker has taken meanwhile.
    unchanged = Upload.objects.filter(pk=upload.pk, status=upload.status).select_for_update()
    if unchanged.exists():
        step.save()
        upload.save()
    return redirect(f"{request.path}?{_FINISH}" if isinstance(step, ConsentStep) else request.path)


def _progress(request: HttpRequest, context: dict[str, Any]) -> HttpResponse:
    response = render(request, "manager/guide/progress.html", context)
    response["Refresh"] = "1"
    return response


def _announce(request: HttpRequest, report: dict[str, Any]) -> None:
    stored = report["added"] + report["changed"] + report["unchanged"]
    sentences = [ngettext("%s rating is imported.", "%s ratings are imported.", stored) % f"{stored:,}"]
    if dropped := report["set_aside"] + report["no_consent"]:
        sentences.append(ngettext("%s row was not.", "%s rows were not.", dropped) % f"{dropped:,}")
    link = format_html('<a href="{}">{}</a>', request.path, _("Read the import's report"))
    level = messages.WARNING if dropped or report["unmapped"] else messages.SUCCESS
    messages.add_message(request, level, format_html("{} {}", " ".join(sentences), link))
