"""Ready-made queries, without a ratee, that cover most needs."""

from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _


class Preset(NamedTuple):
    title: Any
    summary: Any
    query: dict[str, Any]


PRESETS = {
    "balanced": Preset(_("Balanced"), _("This portal's defaults."), {}),
    "recent": Preset(
        _("Recent behaviour"),
        _("The last few weeks count most."),
        {"params": {"time_weight": 0.95, "size_weight": 0.05, "half_life_days": 30}},
    ),
    "large": Preset(
        _("Large purchase"),
        _("Dear deals count; cheap ones hardly do."),
        {"params": {"time_weight": 0, "size_weight": 1}},
    ),
    "sceptical": Preset(
        _("Sceptical"),
        _("Ratings from new or unknown accounts count for nothing."),
        {"params": {"credibility": "anchored"}, "filters": {"latest_per_rater": True}},
    ),
}
