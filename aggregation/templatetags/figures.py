"""Template filters that format verdicts, scores, shares and the causes for which ratings were left out."""

from typing import Any

import msgspec
from django import template
from django.utils.formats import number_format
from django.utils.text import get_text_list
from django.utils.translation import gettext_lazy as _

register = template.Library()

_LEVELS = {
    "good": ("✓", _("Good")),
    "caution": ("!", _("Caution")),
    "poor": ("✕", _("Poor")),
    "unproven": ("?", _("Unproven")),
}
_CAUSES = {
    "unmapped": _("not in the lookup table"),
    "self": _("given by this person themselves"),
    "disputed": _("left out after a dispute"),
    "dimension": _("without this detailed rating"),
    "role": _("in another role, or in none"),
    "neighbours": _("from reviewers who judge unlike you"),
    "frequency": _("from reviewers who rate unusually often"),
    "window_days": _("too old"),
    "latest_per_rater": _("followed by a later one from the same reviewer"),
}


@register.filter
def score(value: float | None, places: int = 2) -> str:
    return "\N{EN DASH}" if value is None else number_format(f"{value:.{places}f}")


@register.filter
def signed(value: float) -> str:
    return ("\N{MINUS SIGN}" if round(value, 2) < 0 else "+") + score(abs(value))


@register.filter
def percent(share: float | None, places: int = 0) -> str:
    """Format a fraction as a percentage.

    Only exactly 0 and 1 are written as 0% and 100%. A value that would merely round to those reads "<1%" or
    ">99%".
    """
    if share is None:
        return "\N{EN DASH}"
    step = 10**-places
    if 0 < 100 * share < step / 2:
        return f"<{score(step, places)}%"
    if 100 - step / 2 <= 100 * share < 100 - 1e-7:
        return f">{score(100 - step, places)}%"
    return f"{score(100 * share, places)}%"


@register.filter
def extent(share: float) -> str:
    """Format a fraction from 0 to 1 as a percentage for an SVG attribute, such as "12.50%"."""
    return f"{100 * share:.2f}%"


@register.filter
def from_top(share: float) -> str:
    return extent(1 - share)


@register.filter
def level_name(level: str) -> Any:
    return _LEVELS[level][1]


@register.filter
def level_sign(level: str) -> str:
    """Return the symbol for a verdict, such as ✓ for good, so that verdicts differ by more than colour."""
    return _LEVELS[level][0]


@register.filter
def cause(name: str) -> Any:
    return _CAUSES.get(name, name)


@register.filter
def pairs(mapping: dict[str, Any]) -> list[tuple[str, Any]]:
    """List a mapping's items. In a template, `mapping.items` would give the value of a key named "items"."""
    return list(mapping.items())


@register.filter
def figure(value: Any) -> str:
    """Format a model's parameter or detail, of any JSON type, as text."""
    if isinstance(value, bool):
        return str(_("yes") if value else _("no"))
    if isinstance(value, float):
        return number_format(f"{value:.3f}".rstrip("0").rstrip("."), force_grouping=True)
    if isinstance(value, dict):
        return "; ".join(f"{name.replace('_', ' ')}: {figure(each)}" for name, each in value.items())
    if isinstance(value, list | tuple):
        return "; ".join(map(figure, value))
    return "\N{EN DASH}" if value is None else str(value)


@register.filter
def covered_names(result: Any) -> Any:
    """Name the communities that a score covers. `result` is a Result, or a certificate's dict."""
    plain = (
        result
        if isinstance(result, dict)
        else {"communities": map(msgspec.structs.asdict, result.communities)}
    )
    return get_text_list(
        [each["name"] for each in plain["communities"] if each["status"] == "scored"], _("and")
    )
