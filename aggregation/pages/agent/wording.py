"""A saved configuration in the words of the settings panel."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from aggregation.reputation import query as contract
from aggregation.scoring import MODELS, Filters
from aggregation.scoring.params import Choice, Param, declared
from aggregation.templatetags.figures import figure


def in_words(configuration: Mapping[str, Any], names: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Each setting's label and value. `names` gives the communities' names by slug."""
    model = configuration.get("model", contract.MODEL.default)
    yield _said(contract.MODEL, model)
    for slug, choice in configuration.get("communities", {}).items():
        weight, values = choice.get("weight"), choice.get("values")
        parts = [] if weight is None else [_("Weight %s") % figure(weight) if weight else _("Left out")]
        yield names.get(slug, slug), "; ".join([*parts, figure(values)] if values else parts)
    for key, param in ("amount", contract.AMOUNT), ("role", contract.ROLE):
        if key in configuration:
            yield _said(param, configuration[key])
    for key, label in ("dimension", _("Rating")), ("as_of", _("As of (UTC)")):
        if key in configuration:
            yield label, configuration[key]
    groups: dict[str, type] = {"params": MODELS[model].params, "filters": Filters}
    for key, params in groups.items():
        for name, value in configuration.get(key, {}).items():
            yield _said(declared(params)[name], value)


def _said(param: Param, value: Any) -> tuple[str, str]:
    return _(param.label), _(param.options[value]) if isinstance(param, Choice) else figure(value)
