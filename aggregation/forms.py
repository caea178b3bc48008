"""Building form fields from the parameters that a scoring model declares."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from aggregation.scoring.params import Choice, Number, Param, Text, Weights, declared


class NumberInput(forms.NumberInput):
    """A number input that shows 180.0 as 180."""

    def format_value(self, value: Any) -> str | None:
        return super().format_value(repr(value).removesuffix(".0") if isinstance(value, float) else value)


class WeightsField(forms.Field):
    """A text field that parses `delivery=2, quality=1` into a dict of weights by name."""

    def prepare_value(self, value: Any) -> Any:
        return (
            ", ".join(f"{name}={n:.15g}" for name, n in value.items()) if isinstance(value, dict) else value
        )

    def to_python(self, value: Any) -> dict[str, float] | None:
        pairs = [pair.rpartition("=") for pair in (value or "").split(",") if pair.strip()]
        try:
            return {name.strip().lower(): float(number) for name, _sign, number in pairs} or None
        except ValueError:
            raise forms.ValidationError(_("Write names with numbers, as in delivery=2, quality=1.")) from None


def field_for(param: Param, initial: Any) -> forms.Field:
    common = {"label": _(param.label), "help_text": param.help and _(param.help), "initial": initial}
    if isinstance(param, Number):
        kind: Any = forms.IntegerField if param.whole else forms.FloatField
        widget = NumberInput({"data-slider": 1} if (param.low, param.high) == (0, 1) else {})
        return kind(min_value=param.low, max_value=param.high, required=False, widget=widget, **common)
    if isinstance(param, Choice):
        choices = [("", _("Not set"))] * (param.default is None) + [
            (k, _(v)) for k, v in param.options.items()
        ]
        return forms.TypedChoiceField(choices=choices, required=False, empty_value=None, **common)
    if isinstance(param, Text):
        return forms.CharField(max_length=param.longest, required=False, empty_value=None, **common)
    if isinstance(param, Weights):
        return WeightsField(
            required=False, widget=forms.TextInput({"placeholder": "delivery=2, quality=1"}), **common
        )
    return forms.BooleanField(required=False, **common)


def fields_for(params: type, initial: Mapping[str, Any], prefix: str) -> dict[str, forms.Field]:
    return {prefix + name: field_for(p, initial.get(name, p.default)) for name, p in declared(params).items()}


def given(cleaned: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    """Return the values of the fields whose names start with `prefix`, keyed by the rest of the name.

    Empty fields are omitted, so that those parameters take their defaults.
    """
    return {k.removeprefix(prefix): v for k, v in cleaned.items() if k.startswith(prefix) and v is not None}
