"""Form parts that the result and ranking pages share: the communities' weights, and the list of presets."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext as _

from aggregation.forms import field_for
from aggregation.models import SavedQuery
from aggregation.pages.agent.access import query_string
from aggregation.pages.presets import PRESETS
from aggregation.reputation import query as contract
from aggregation.reputation.saved import up_to_date
from communities.models import Community

SLIDER_WEIGHT = 5


class WeightsForm(forms.Form):
    """A form with a tick box and a weight for each community. A field's name is its path in the query."""

    def add_weight(self, community: Community, weight: float) -> None:
        self.fields[f"use.{community.slug}"] = forms.BooleanField(
            label=community.name, initial=weight > 0, required=False
        )
        field = field_for(replace(contract.WEIGHT, help=""), weight or community.default_weight or 1)
        field.label = _("Weight of %(name)s") % {"name": community.name}
        field.widget.attrs |= {"data-slider": SLIDER_WEIGHT, "aria-label": field.label}
        self.fields[f"communities.{community.slug}.weight"] = field

    def weight_of(self, slug: str) -> float | None:
        """Return the weight entered for a community: 0 if it is unticked, or None for its default weight."""
        return self.cleaned_data[f"communities.{slug}.weight"] if self.cleaned_data[f"use.{slug}"] else 0

    @property
    def weight_fields(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        slugs = [name.removeprefix("use.") for name in self.fields if name.startswith("use.")]
        return [(self[f"use.{slug}"], self[f"communities.{slug}.weight"]) for slug in slugs]


def preset_choices(request: HttpRequest, current: Mapping[str, Any] | None, amount: Any) -> list[dict]:
    """List the ready-made queries (presets) and the user's saved ones, for a page to offer as choices.

    A choice that equals the query `current` is marked. `amount` is the price of the user's deal.
    """
    # A preset keeps the deal's price, since dropping it could turn the verdict good unnoticed.
    deal = {"amount": amount} if amount else {}
    choices = [(preset.title, preset.summary, preset.query | deal) for preset in PRESETS.values()] + [
        (saved.name, _("Your saved query"), up_to_date(saved.query))
        for saved in SavedQuery.objects.filter(owner=request.user.pk)
    ]
    return [
        {"title": title, "summary": summary, "link": query_string(query), "current": query == current}
        for title, summary, query in choices
    ]
