"""The form in the result page's settings panel.

Each field is named after its path in the query, such as `params.time_weight`.
"""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from aggregation.forms import field_for, fields_for, given
from aggregation.pages.agent.weights import WeightsForm
from aggregation.reputation import query as contract
from aggregation.reputation.resolved import CommunityPart, ResolvedQuery
from aggregation.scoring import MODELS, Filters
from aggregation.scoring.combine import COMBINE
from aggregation.scoring.model import Model


class QueryForm(WeightsForm):
    """Edits a query. Which fields it has depends on the query's model, dimension and communities."""

    def __init__(self, resolved: ResolvedQuery, data: Any = None, *, dated: bool = False) -> None:
        super().__init__(data, label_suffix="")
        self.query = query = resolved.query
        self.parts = [part for part in resolved.parts if part.accounts]
        dimensions = sorted({*resolved.dimensions, *filter(None, [query.dimension])})
        self.fields = {
            "model": forms.ChoiceField(label=_("Model"), choices=model_groups(), initial=query.model),
            "amount": field_for(contract.AMOUNT, query.amount),
            "combine": field_for(COMBINE, query.combine),
            "role": field_for(contract.ROLE, query.role),
            "dimension": forms.TypedChoiceField(
                label=_("Rating"),
                choices=[("", _("Overall")), *((name, name) for name in dimensions)],
                initial=query.dimension,
                required=False,
                empty_value=None,
                widget=None if dimensions else forms.HiddenInput,
            ),
            "as_of": forms.DateTimeField(
                label=_("As of (UTC)"),
                help_text=_("Later feedback is left out. Empty means now."),
                initial=resolved.as_of if dated else None,
                required=False,
                widget=forms.DateTimeInput({"type": "datetime-local", "step": 1}, "%Y-%m-%dT%H:%M:%S"),
            ),
            # Weights for communities that this ratee is not in, kept so that saving a query loses none.
            "elsewhere": forms.JSONField(
                initial={
                    s.slug: _choice(s, s.weight, query.communities[s.slug].values, query.dimension)
                    for s in resolved.parts
                    if not s.accounts
                },
                required=False,
                widget=forms.HiddenInput,
            ),
            **fields_for(MODELS[query.model].params, query.params, "params."),
            **fields_for(Filters, query.filters, "filters."),
        }
        for part in self.parts:
            self._add_community(part)

    def _add_community(self, part: CommunityPart) -> None:
        path = f"communities.{part.slug}"
        self.add_weight(part.rules.community, part.weight)
        for name, value in self.query.communities[part.slug].values.items():
            field = self.fields[f"{path}.values.{name}"] = field_for(contract.VALUE, value)
            field.label = name
            field.widget.attrs.pop("data-slider")

    def raw_query(self) -> dict[str, Any]:
        """Return the query that the user entered, as a dict without the ratee.

        Choosing another model resets the parameters. Switching between overall and detailed ratings resets
        the user's own numbers for outcomes, since the two kinds can have different lookup tables.
        """
        data = self.cleaned_data
        same_table = bool(data["dimension"]) == bool(self.query.dimension)
        communities = data["elsewhere"] if isinstance(data["elsewhere"], dict) and same_table else {}
        for part in self.parts:
            values = given(data, f"communities.{part.slug}.values.") if same_table else {}
            communities[part.slug] = _choice(part, self.weight_of(part.slug), values, self.query.dimension)
        raw_query = {
            "model": data["model"],
            "as_of": data["as_of"] and data["as_of"].isoformat(),
            "role": data["role"],
            "amount": data["amount"],
            "dimension": data["dimension"],
            "communities": communities,
            "combine": data["combine"] != COMBINE.default and data["combine"],
            "params": given(data, "params.") if data["model"] == self.query.model else {},
            "filters": {name: value for name, value in given(data, "filters.").items() if value is not False},
        }
        return {key: value for key, value in raw_query.items() if value}

    def group(self, prefix: str) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith(prefix)]

    @property
    def model_info(self) -> Model:
        return MODELS[self.query.model]

    @property
    def param_fields(self) -> list[forms.BoundField]:
        return self.group("params.")

    @property
    def filter_fields(self) -> list[forms.BoundField]:
        return self.group("filters.")

    @property
    def community_fields(self) -> Iterator[dict[str, Any]]:
        for part in self.parts:
            outcomes = self.group(f"communities.{part.slug}.values.")
            yield {"name": part.rules.community.name, "outcomes": outcomes}


def _choice(part: CommunityPart, weight: float | None, values: Any, dimension: str | None) -> dict[str, Any]:
    """Build one community's entry in a query: its weight, and the user's own numbers for its outcomes.

    A number that equals the lookup table's is omitted, so that the query follows later edits of the table.
    """
    table = {outcome.name: outcome.value for outcome in part.rules.table(dimension).scored}
    own = {name: value for name, value in values.items() if value != table[name]}
    return {"weight": weight, "values": own} if own else {"weight": weight}


def model_groups() -> list[tuple[str, list[tuple[str, str]]]]:
    groups = (_("The same for everybody"), False), (_("Personal"), True)
    return [
        (label, [(name, _(model.title)) for name, model in MODELS.items() if model.personal == personal])
        for label, personal in groups
    ]
