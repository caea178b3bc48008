"""The page of a community's imports: uploading a file, and undoing an earlier import."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_http_methods

from aggregation.pages.manager.access import manager_page
from aggregation.proof.undo_impact import affected_members
from communities import signals
from communities.feedback.ingest import Tally
from communities.imports import uploads
from communities.imports.earlier_imports import option_words
from communities.imports.undo import CannotUndo, finish_undo, import_numbered, request_undo, undo_words
from communities.jobs.enqueue import enqueue
from communities.models import Community, Upload
from communities.models.imports import UNDO_PERIOD
from communities.tasks import import_uploads

UNDONE_WHILE_WAITING = 2_000


class FileForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("File"),
        max_length=255,
        help_text=gettext_lazy("XLSX, XLS, ODS, CSV, TSV, JSON or JSON Lines, also in a zip or gzip."),
    )

    def clean_file(self) -> Any:
        if self.cleaned_data["file"].size > uploads.MAX_BYTES:
            raise forms.ValidationError(uploads.size_refusal())
        return self.cleaned_data["file"]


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
    """Undo the chosen import: a small one at once, and a large one through a worker."""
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
