"""The guided import's step for how to read a file: its sheet, date order, encoding and so on.

The step is shown only if the file is refused, or if the manager opens it.
"""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from aggregation.pages.manager.choices import Tile, tiles_field
from aggregation.pages.manager.guide.draft import Draft, Step

_QUESTIONS = {
    "date_order": (
        _("Do the file's dates have the day or the month first?"),
        {
            "dmy": Tile(_("Day first"), _("01/02/2024 is the 1st of February.")),
            "mdy": Tile(_("Month first"), _("01/02/2024 is the 2nd of January.")),
        },
    ),
    "decimal": (
        _("How does the file write decimals?"),
        {
            "point": Tile(_("With a point"), _("1.234 is a little more than one.")),
            "comma": Tile(_("With a comma"), _("1,234 is a little more than one.")),
        },
    ),
}


def _choice_field(option: str, label: Any) -> forms.ChoiceField:
    choices = [(value, tile.title) for value, tile in _QUESTIONS[option][1].items()]
    return forms.ChoiceField(label=label, required=False, choices=[("", _("Work it out")), *choices])


def _conditions_field(label: Any) -> forms.CharField:
    return forms.CharField(
        label=label,
        required=False,
        max_length=5_000,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("COLUMN=VALUE, one on each line."),
    )


class ReadingStep(Step):
    """The form that asks how to read the file.

    Each label names the matching command-line option, such as --sheet, since the importer's error messages
    refer to those.
    """

    name, stage, page = "reading", "file", "reading.html"
    answered = False

    sheet = forms.CharField(label=_("Sheet, or file in a zip (--sheet)"), required=False, max_length=255)
    date_order = _choice_field("date_order", _("Dates such as 01/02/2024 (--date-order)"))
    decimal = _choice_field("decimal", _("Decimal mark (--decimal)"))
    exported_on = forms.CharField(
        label=_("Day of the export (--exported-on)"),
        required=False,
        max_length=10,
        widget=forms.TextInput({"type": "date"}),
        help_text=_("Dates such as “2 months ago” count back from it."),
    )
    encoding = forms.CharField(label=_("Text encoding (--encoding)"), required=False, max_length=40)
    list_path = forms.CharField(
        label=_("List in a JSON file (--list)"),
        required=False,
        max_length=255,
        help_text=_("The keys that lead to it, as in data.reviews."),
    )
    only = _conditions_field(_("Read only these rows (--only)"))
    skip = _conditions_field(_("Leave out these rows (--skip)"))

    def __init__(self, draft: Draft, problem: str = "", option: str | None = None) -> None:
        """Build the form. `problem` is the reason why the file was refused, if it was.

        If a single reading `option` would solve the problem, the form asks only for that one.
        """
        super().__init__(draft)
        self.initial, self.problem, self.question = draft.reading, problem, None
        self.asks_one = option in self.fields
        if option in _QUESTIONS:
            self.question = _QUESTIONS[option][0]
            self.fields = {option: tiles_field(*_QUESTIONS[option])}
        elif option in self.fields:
            self.fields = {option: self.fields[option]}
        if problem:
            self.name = "refusal"

    def save(self) -> None:
        self.draft.reading.update(self.cleaned_data)
        self.draft.forget_survey()
