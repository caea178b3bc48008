"""Forms for editing a lookup table."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models import CharField, Value
from django.db.models.functions import Concat
from django.utils.translation import gettext_lazy as _

from communities.lookup_tables.matching import OutcomeMatcher
from communities.models import Outcome

OUTCOME_FIELDS = ["name", "value", "polarity", "spellings", "low", "high"]


class OutcomeForm(forms.ModelForm):
    class Meta:
        model = Outcome
        fields = OUTCOME_FIELDS
        widgets = {
            "spellings": forms.Textarea({"rows": 1, "cols": 14}),
            "name": forms.TextInput({"size": 14}),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["polarity"].widget.choices = [("", _("By its number")), *Outcome.Polarity.choices]

    def has_changed(self) -> bool:
        """A new row with nothing but its name is an offer that was not taken."""
        return super().has_changed() and (bool(self.instance.pk) or self.changed_data != ["name"])


class RowsFormSet(forms.BaseInlineFormSet):
    """Forms drawn as the rows of a table, where only a column's heading would say what a field is."""

    def add_fields(self, form: forms.BaseForm, index: int | None) -> None:
        super().add_fields(form, index)
        for field in form.fields.values():
            if not field.widget.is_hidden:
                field.widget.attrs["aria-label"] = field.label


class OutcomeFormSet(RowsFormSet):
    """A whole lookup table. Rows offered for unmapped values are saved only if they are given a number."""

    def __init__(self, *args: Any, offered: Sequence[str] = (), **kwargs: Any) -> None:
        self.extra = len(offered) + 1
        super().__init__(*args, initial=[{"name": value} for value in offered], **kwargs)

    @property
    def outcomes(self) -> list[Outcome]:
        kept = [form for form in self.forms if form.cleaned_data and not form.cleaned_data.get("DELETE")]
        return [form.instance for form in kept]

    def save(self, commit: bool = True) -> list[Outcome]:
        """Names are unique and rows are saved one by one, so those that change make way first."""
        leaving = [
            form.instance.pk for form in self.initial_forms if {"name", "DELETE"} & set(form.changed_data)
        ]
        self.instance.outcomes.filter(pk__in=leaving).update(
            name=Concat(Value(" "), "pk", output_field=CharField())
        )
        return super().save(commit)

    def clean(self) -> None:
        super().clean()
        if any(self.errors):
            return
        if not self.outcomes:
            raise forms.ValidationError(_("A lookup table needs at least one outcome."))
        if conflicts := list(OutcomeMatcher(self.outcomes).conflicts()):
            raise forms.ValidationError(conflicts)
