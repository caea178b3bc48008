"""The forms of the upload page: the file, how to read it, and what its columns hold."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from communities.files import Preview
from communities.files.fields import DIMENSION, FIELDS, plain
from communities.imports import uploads


class FileForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        max_length=255,
        help_text=_("CSV, TSV, XLSX, XLS, ODS, JSON or JSON Lines, also in a zip or gzip."),
    )

    def clean_file(self) -> Any:
        if self.cleaned_data["file"].size > uploads.MAX_BYTES:
            raise forms.ValidationError(uploads.size_refusal())
        return self.cleaned_data["file"]


def _conditions_field(label: Any) -> forms.CharField:
    return forms.CharField(
        label=label,
        required=False,
        max_length=5_000,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("COLUMN=VALUE, one on each line."),
    )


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
    sheet = forms.CharField(label=_("Sheet, or file in a zip (--sheet)"), required=False, max_length=255)
    list_path = forms.CharField(
        label=_("List in a JSON file (--list)"),
        required=False,
        max_length=255,
        help_text=_("The keys that lead to it, as in data.reviews."),
    )
    exported_on = forms.CharField(
        label=_("Day of the export (--exported-on)"),
        required=False,
        max_length=10,
        widget=forms.TextInput({"type": "date"}),
        help_text=_("Dates such as “2 months ago” count back from it."),
    )
    only = _conditions_field(_("Read only these rows (--only)"))
    skip = _conditions_field(_("Leave out these rows (--skip)"))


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
