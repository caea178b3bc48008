"""Importing a file from the browser: upload, map its columns, and follow the worker's progress."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from aggregation.pages.manager.access import manager_page
from communities.files import FileError, Preview, preview, read_options
from communities.files.fields import DIMENSION, FIELDS, plain
from communities.imports import uploads
from communities.jobs.enqueue import enqueue
from communities.models import Community, Upload
from communities.tasks import import_uploads


class FileForm(forms.Form):
    file = forms.FileField(
        label=_("File"), max_length=255, help_text=_("CSV, TSV, XLSX, JSON or JSON Lines.")
    )

    def clean_file(self) -> Any:
        if self.cleaned_data["file"].size > uploads.MAX_BYTES:
            raise forms.ValidationError(uploads.size_refusal())
        return self.cleaned_data["file"]


class OptionsForm(forms.Form):
    date_order = forms.ChoiceField(
        label=_("Dates such as 01/02/2024 (--date-order)"),
        required=False,
        choices=[("", _("Work it out")), ("dmy", _("Day first")), ("mdy", _("Month first"))],
    )
    decimal = forms.ChoiceField(
        label=_("Decimal mark (--decimal)"),
        required=False,
        choices=[("", _("Work it out")), ("point", _("Point")), ("comma", _("Comma"))],
    )
    ratee = forms.CharField(
        label=_("The one ratee that the file is about (--ratee)"), required=False, max_length=255
    )
    encoding = forms.CharField(label=_("Text encoding (--encoding)"), required=False, max_length=40)
    sheet = forms.CharField(label=_("Sheet (--sheet)"), required=False, max_length=100)


class MappingForm(forms.Form):
    """One choice for each column of the file: the field that it holds."""

    consent = forms.BooleanField(
        label=_("Everybody rated in this file has agreed to share their feedback here.")
    )

    def __init__(self, shown: Preview, earlier: dict[str, int], data: Any) -> None:
        super().__init__(data, use_required_attribute=False)
        guessed = {column: field for field, column in (earlier or shown.guess).items()}
        for column, label in enumerate(shown.labels):
            guess = guessed.get(column, "")
            detailed = (
                guess if guess.startswith(DIMENSION) else DIMENSION + (plain(label)[:50] or str(column + 1))
            )
            choices = [
                ("", _("Ignore")),
                *((name, name) for name in FIELDS),
                (detailed, _("a detailed rating")),
            ]
            self.fields[f"column{column}"] = forms.ChoiceField(
                label=label, choices=choices, required=False, initial=guess
            )

    @property
    def columns(self) -> list[forms.BoundField]:
        return [field for field in self if field.name != "consent"]

    def clean(self) -> None:
        self.places: dict[str, int] = {}
        for column, field in enumerate(self.columns):
            if (name := self.cleaned_data.get(field.name)) and self.places.setdefault(name, column) != column:
                raise forms.ValidationError(_("Two columns are both set to “%s”.") % name)


@manager_page
@require_http_methods(["GET", "HEAD", "POST"])
def choose_file(request: HttpRequest, community: Community) -> HttpResponse:
    form = FileForm(request.POST, request.FILES) if request.method == "POST" else FileForm()
    if form.is_valid():
        return redirect("upload", community.slug, uploads.keep(community, form.cleaned_data["file"]).pk)
    return render(request, "manager/import.html", {"community": community, "form": form})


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
            shown = preview(path, read_options(chosen))
    except FileError as error:
        context["problem"] = error
    else:
        earlier = {} if options.is_bound else upload.options.get("places", {})
        mapping = MappingForm(shown, earlier, request.POST if starting else None)
        if mapping.is_valid():
            _queue(upload, chosen, mapping.places, dry_run="dry_run" in request.POST)
            return redirect(request.path)
        context |= {"mapping": mapping, "rows": shown.rows}
    return render(request, "manager/upload.html", context | {"options": options})


def _queue(upload: Upload, options: dict[str, Any], places: dict[str, int], *, dry_run: bool) -> None:
    chosen = [f"{field}=#{column + 1}" for field, column in places.items()]
    ignored = [f"{field}=-" for field in FIELDS if field not in places]
    upload.options = options | {"places": places, "columns": ",".join(chosen + ignored)}
    upload.status, upload.dry_run, upload.progress = Upload.Status.QUEUED, dry_run, 0
    upload.report, upload.error = None, ""
    upload.save()
    enqueue(import_uploads, upload.community_id)
