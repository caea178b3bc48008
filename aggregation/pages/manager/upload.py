"""Importing a file from the browser: upload, map its columns, and follow the worker's progress."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from aggregation.pages.manager.access import manager_page
from aggregation.pages.manager.upload_forms import FileForm, MappingForm, OptionsForm
from aggregation.proof.undo_impact import affected_members
from communities import signals
from communities.feedback.ingest import Tally
from communities.files import FileError, preview, read_options
from communities.files.fields import FIELDS
from communities.imports import uploads
from communities.imports.earlier_imports import option_words
from communities.imports.importing import options_for
from communities.imports.undo import CannotUndo, finish_undo, import_numbered, request_undo, undo_words
from communities.jobs.enqueue import enqueue
from communities.models import Community, Upload
from communities.models.imports import UNDO_PERIOD
from communities.tasks import import_uploads

UNDONE_WHILE_WAITING = 2_000


@manager_page
@require_http_methods(["GET", "HEAD", "POST"])
def choose_file(request: HttpRequest, community: Community) -> HttpResponse:
    if "undo" in request.POST:
        return _undo(request, community)
    form = FileForm(request.POST, request.FILES) if request.method == "POST" else FileForm()
    if form.is_valid():
        upload = uploads.keep(community, form.cleaned_data["file"])
        signals.audited.send(Upload, actor=request.user, action="Uploaded a file", community=community.slug)
        return redirect("upload", community.slug, upload.pk)
    page = Paginator(community.imports.select_related("user", "account").reverse(), 20).get_page(
        request.GET.get("page")
    )
    context = {"community": community, "form": form, "page": page, "days": UNDO_PERIOD.days}
    affected = affected_members(community, [each.pk for each in page if each.can_undo])
    context["history"] = [
        (each, Tally(**each.counts), option_words(each), affected.get(each.pk)) for each in page
    ]
    return render(request, "manager/import.html", context)


def _undo(request: HttpRequest, community: Community) -> HttpResponse:
    """A small import is undone at once, and a large one by a worker."""
    try:
        undone = import_numbered(community, request.POST["undo"])
        request_undo(undone, request.user)
        if sum(undone.counts.values()) <= UNDONE_WHILE_WAITING:
            outcome = undo_words(finish_undo(undone))
            messages.success(request, f"{_('Import %s is undone.') % undone.pk} {outcome}")
        else:
            enqueue(import_uploads, community.pk)
            messages.success(request, _("Import %s will be undone by a worker.") % undone.pk)
    except CannotUndo as error:
        messages.error(request, str(error))
    return redirect("manage_import", community.slug)


@manager_page
@require_http_methods(["GET", "HEAD", "POST"])
def upload_page(request: HttpRequest, community: Community, pk: int) -> HttpResponse:
    upload = get_object_or_404(community.uploads, pk=pk)
    context: dict[str, Any] = {"community": community, "upload": upload}
    if upload.status == Upload.Status.QUEUED or not upload.chunks.exists():
        response = render(request, "manager/upload.html", context)
        if upload.status == Upload.Status.QUEUED:
            response["Refresh"] = "2"
        return response

    options = OptionsForm(request.POST if request.method == "POST" else None, initial=upload.options)
    chosen = options.cleaned_data if options.is_valid() else upload.options | {"columns": ""}
    starting = options.is_valid() and "reread" not in request.POST
    try:
        with uploads.on_disk(upload) as path:
            shown = preview(path, options_for(community, read_options(chosen)))
    except FileError as error:
        context["problem"] = error
    else:
        earlier = {} if options.is_bound else upload.options.get("places", {})
        mapping = MappingForm(shown, earlier, request.POST if starting else None)
        if mapping.is_valid():
            upload.user_id = request.user.pk
            _queue(upload, chosen, mapping.places, dry_run="dry_run" in request.POST)
            return redirect(request.path)
        context |= {"mapping": mapping, "rows": shown.rows, "lacks_ratee": "ratee" not in shown.guess}
        context["unclear"] = {name: found for name, found in shown.candidates.items() if len(found) > 1}
    return render(request, "manager/upload.html", context | {"options": options})


def _queue(upload: Upload, options: dict[str, Any], places: dict[str, int], *, dry_run: bool) -> None:
    chosen = [f"{field}=#{column + 1}" for field, column in places.items()]
    ignored = [f"{field}=-" for field in FIELDS if field not in places]
    upload.options = options | {"places": places, "columns": ",".join(chosen + ignored)}
    upload.status, upload.dry_run, upload.progress = Upload.Status.QUEUED, dry_run, 0
    upload.report, upload.error = None, ""
    upload.save()
    enqueue(import_uploads, upload.community_id)
