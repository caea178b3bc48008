"""A template tag that estimates the width of a profile's SVG badge, whose font depends on the reader."""

from unicodedata import east_asian_width

from django import template

register = template.Library()

VERDICT_PANEL, PADDING = 122, 22


@register.simple_tag
def badge_width(*lines: str) -> int:
    """Estimate in pixels how wide the badge must be for its longest line, in the widest usual font."""
    return VERDICT_PANEL + PADDING + round(max(sum(map(_letter_width, line)) for line in lines))


def _letter_width(letter: str) -> float:
    return 11 if east_asian_width(letter) in "WF" else 8.2 if letter.isupper() else 5.9
