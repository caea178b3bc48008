"""Forms for editing a lookup table."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models import CharField, Value
from django.db.models.functions import Concat
from django.utils.translation import gettext_lazy as _

from communities.lookup_tables.periods import periods
from communities.lookup_tables.scales import parse_scale
from communities.lookup_tables.unmapped import Unmapped
from communities.models import LookupTable, Outcome

OUTCOME_FIELDS = ["name", "value", "polarity", "spellings", "low", "high", "since"]
DATE_INPUT = forms.DateInput({"type": "date"}, "%Y-%m-%d")


class OutcomeForm(forms.ModelForm):
    class Meta:
        model = Outcome
        fields = OUTCOME_FIELDS
        widgets = {
            "spellings": forms.Textarea({"rows": 1, "cols": 14}),
            "name": forms.TextInput({"size": 14}),
            "since": DATE_INPUT,
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["polarity"].widget.choices = [("", _("By its number")), *Outcome.Polarity.choices]

    def has_changed(self) -> bool:
        """Whether the user edited this row of the lookup table.

        A new row with only a name and a date counts as unchanged: it is a suggestion that the user did not
        take up.
        """
        return super().has_changed() and (
            bool(self.instance.pk) or not {"name", "since"}.issuperset(self.changed_data)
        )


class RowsFormSet(forms.BaseInlineFormSet):
    """A formset that is drawn as table rows, in which each input has an `aria-label` for screen readers."""

    def add_fields(self, form: forms.BaseForm, index: int | None) -> None:
        super().add_fields(form, index)
        for field in form.fields.values():
            if not field.widget.is_hidden:
                field.widget.attrs["aria-label"] = field.label


class OutcomeFormSet(RowsFormSet):
    """The formset for editing a lookup table, with one form for each outcome (possible rating).

    It suggests a new row for each rating value that the table lacks. Such a row is saved only if the user
    gives it a number.
    """

    def __init__(self, *args: Any, offered: Sequence[Unmapped] = (), **kwargs: Any) -> None:
        self.extra = len(offered) + 1
        super().__init__(
            *args, initial=[{"name": each.value, "since": each.since} for each in offered], **kwargs
        )

    @property
    def outcomes(self) -> list[Outcome]:
        kept = [form for form in self.forms if form.cleaned_data and not form.cleaned_data.get("DELETE")]
        return [form.instance for form in kept]

    def save(self, commit: bool = True) -> list[Outcome]:
        """Save the lookup table's rows.

        Renamed, redated and deleted rows first get a temporary name, since names must stay unique at every
        step.
        """
        leaving = [
            form.instance.pk
            for form in self.initial_forms
            if {"name", "since", "DELETE"} & set(form.changed_data)
        ]
        self.instance.outcomes.filter(pk__in=leaving).update(
            name=Concat(Value(" "), "pk", output_field=CharField())
        )
        return super().save(commit)

    def clean(self) -> None:
        super().clean()
        if any(self.errors):
            return
        first, *later = periods(self.outcomes)
        if not first.rows:
            raise forms.ValidationError(_("A lookup table needs at least one rating without a date."))
        if conflicts := [conflict for period in (first, *later) for conflict in period.matcher.conflicts()]:
            raise forms.ValidationError(conflicts)


class NewScaleForm(forms.Form):
    """A form that adds a new rating scale, such as 1..10, to a lookup table from a given date on."""

    since = forms.DateField(label=_("From date"), widget=DATE_INPUT)
    scale = forms.CharField(
        label=_("New scale"), help_text=_("ebay, stars, thumbs or MIN..MAX, as in 1..10.")
    )

    def __init__(self, table: LookupTable, data: Any) -> None:
        super().__init__(data)
        self.table = table

    def clean_since(self) -> Any:
        if self.table.outcomes.filter(since=self.cleaned_data["since"]).exists():
            raise forms.ValidationError(_("The table has rows for this date already. Edit those instead."))
        return self.cleaned_data["since"]

    def clean_scale(self) -> Any:
        try:
            return parse_scale(self.cleaned_data["scale"])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def save(self) -> None:
        for row in self.cleaned_data["scale"]:
            spellings, since = "\n".join(row.spellings), self.cleaned_data["since"]
            self.table.outcomes.create(name=row.name, value=row.value, spellings=spellings, since=since)
