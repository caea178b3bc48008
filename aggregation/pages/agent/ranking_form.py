"""The form of the ranking page."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from aggregation.forms import field_for
from aggregation.pages.agent.form import model_groups
from aggregation.pages.agent.weights import WeightsForm
from aggregation.pages.public.links import profile_link
from aggregation.reputation.query import AMOUNT, Query
from communities.models import Community

MAX_CANDIDATES = 20


class RankingForm(WeightsForm):
    """The form that lists the people to rank, and edits the query's weights, price and model."""

    candidates = forms.CharField(
        label=_("People to rank"),
        help_text=_("One e-mail address or community:member-id on each line."),
        widget=forms.Textarea({"rows": 4, "spellcheck": "false", "autocapitalize": "off"}),
    )
    order = forms.ChoiceField(
        label=_("Order by"), choices=[("verdict", _("Verdict")), ("score", _("Score"))], required=False
    )
    model = forms.ChoiceField(label=_("The score's model"), choices=model_groups)

    def __init__(
        self, request: HttpRequest, query: Query, communities: Iterable[Community], **kwargs: Any
    ) -> None:
        super().__init__(label_suffix="", **kwargs)
        self.request, self.communities = request, list(communities)
        self.fields["model"].initial = query.model
        self.fields["amount"] = field_for(AMOUNT, query.amount)
        for community in self.communities:
            choice = query.communities.get(community.slug)
            weight = choice.weight if choice else None
            self.add_weight(community, community.default_weight if weight is None else weight)

    def clean_candidates(self) -> list[str]:
        lines = map(str.strip, self.cleaned_data["candidates"].splitlines())
        names = list(dict.fromkeys(filter(None, lines)))
        if len(names) > MAX_CANDIDATES:
            raise forms.ValidationError(_("Rank at most %(most)d people at once.") % {"most": MAX_CANDIDATES})
        if any(profile_link(self.request, name) for name in names):
            raise forms.ValidationError(_("A profile's link cannot be ranked. Ask for the e-mail address."))
        return names

    def applied_to(self, raw_query: dict[str, Any]) -> dict[str, Any]:
        """Return a copy of a look-up's query, a dict as the API takes it, with this form's choices filled in.

        Those are the communities' weights, the price of the deal and the scoring model.

        Empty settings, and weights that equal the community's default, are left out.
        """
        data, communities = self.cleaned_data, dict(raw_query.get("communities") or {})
        for community in self.communities:
            choice, weight = dict(communities.get(community.slug) or {}), self.weight_of(community.slug)
            choice["weight"] = None if weight == community.default_weight else weight
            communities[community.slug] = {key: value for key, value in choice.items() if value is not None}
        changes = {"communities": {slug: choice for slug, choice in communities.items() if choice}}
        if data["model"] != self.fields["model"].initial:
            changes |= {"model": data["model"], "params": {}}
        if "amount" in self.data:
            changes["amount"] = data["amount"]
        return {key: value for key, value in (raw_query | changes).items() if value}
