"""The form that asks for a community's rating scale, used both for importing a file and for adding a feed."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from aggregation.pages.manager.choices import Tile, tiles_field
from communities.lookup_tables.scales import parse_scale

RANGE = "range"
_SCALES = {
    "stars": Tile(_("1 to 5 stars"), _("Half stars count too.")),
    "ebay": Tile(_("Good, neutral or bad"), _("Words of any kind, or +1, 0 and -1.")),
    "thumbs": Tile(_("Thumbs up or down"), _("Also yes and no, or 1 and 0.")),
    RANGE: Tile(_("Other numbers"), _("Enter the worst and the best rating below.")),
}


class ScaleForm(forms.Form):
    """Asks for a rating scale. The cleaned `scale` is a text that `parse_scale` accepts."""

    scale = tiles_field(_("How do people rate?"), _SCALES)
    worst = forms.IntegerField(label=_("Other numbers: the worst rating"), required=False)
    best = forms.IntegerField(label=_("Other numbers: the best rating"), required=False)

    def preselect(self, scale: str) -> None:
        worst, dots, best = scale.partition("..")
        self.initial = {"scale": RANGE, "worst": worst, "best": best} if dots else {"scale": scale}

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("scale") == RANGE:
            if data.get("worst") is None or data.get("best") is None:
                raise forms.ValidationError(_("Enter the worst and the best rating, as whole numbers."))
            data["scale"] = f"{data['worst']}..{data['best']}"
            try:
                parse_scale(data["scale"])
            except ValueError as error:
                raise forms.ValidationError(str(error)) from None
        return data
