"""Describing a saved query with the labels of the result page's form."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from aggregation.reputation import query as contract
from aggregation.scoring import MODELS, Filters
from aggregation.scoring.combine import COMBINE
from aggregation.scoring.params import Choice, Param, declared
from aggregation.templatetags.figures import figure


def in_words(raw_query: Mapping[str, Any], names: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Each setting's label and value. `names` gives the communities' names by slug."""
    model = raw_query.get("model", contract.MODEL.default)
    yield _labelled(contract.MODEL, model)
    for slug, choice in raw_query.get("communities", {}).items():
        weight, values = choice.get("weight"), choice.get("values")
        parts = [] if weight is None else [_("Weight %s") % figure(weight) if weight else _("Left out")]
        yield names.get(slug, slug), "; ".join([*parts, figure(values)] if values else parts)
    for key, param in ("amount", contract.AMOUNT), ("role", contract.ROLE), ("combine", COMBINE):
        if key in raw_query:
            yield _labelled(param, raw_query[key])
    for key, label in ("dimension", _("Rating")), ("as_of", _("As of (UTC)")):
        if key in raw_query:
            yield label, raw_query[key]
    groups: dict[str, type] = {"params": MODELS[model].params, "filters": Filters}
    for key, params in groups.items():
        for name, value in raw_query.get(key, {}).items():
            yield _labelled(declared(params)[name], value)


def _labelled(param: Param, value: Any) -> tuple[str, str]:
    return _(param.label), _(param.options[value]) if isinstance(param, Choice) else figure(value)
