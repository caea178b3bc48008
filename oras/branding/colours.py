"""Deriving readable colours for the light and the dark scheme from one accent colour.

Each derived colour keeps the accent's hue and saturation. Contrast is measured as in WCAG 2, which requires a
ratio of at least 4.5 for text.
"""

import colorsys
from typing import NamedTuple

TEXT_CONTRAST = 4.5
# Every background in base.css is lighter than the first in the light scheme, and darker than the second in
# the dark one. Text that can be read on these can therefore be read on all of them.
DARKEST_LIGHT_BACKGROUND = "#e8e8e8"
LIGHTEST_DARK_BACKGROUND = "#343434"


class Shades(NamedTuple):
    accent: str
    """The colour of links, buttons and lines."""
    well: str
    """A tinted background."""


def light_shades(accent: str) -> Shades:
    limit = _luminance(DARKEST_LIGHT_BACKGROUND)
    brightest_text = (limit + 0.05) / TEXT_CONTRAST - 0.05
    return Shades(_darkened(accent, brightest_text), _lightened(_tint(accent, 0.93), limit))


def dark_shades(accent: str) -> Shades:
    limit = _luminance(LIGHTEST_DARK_BACKGROUND)
    dimmest_text = (limit + 0.05) * TEXT_CONTRAST - 0.05
    return Shades(_lightened(accent, dimmest_text), _darkened(_tint(accent, 0.18), limit))


def _darkened(colour: str, luminance: float) -> str:
    """Darken a colour just enough to have at most this luminance. A dark enough colour is unchanged."""
    hue, lightness, saturation = _hls(colour)
    shades = (_hex(hue, lightness * (1 - step / 200), saturation) for step in range(201))
    return next(shade for shade in shades if _luminance(shade) <= luminance)


def _lightened(colour: str, luminance: float) -> str:
    """Lighten a colour just enough to have at least this luminance. A light enough colour is unchanged."""
    hue, lightness, saturation = _hls(colour)
    tints = (_hex(hue, lightness + (1 - lightness) * step / 200, saturation) for step in range(201))
    return next(tint for tint in tints if _luminance(tint) >= luminance)


def _tint(colour: str, lightness: float) -> str:
    hue, _lightness, saturation = _hls(colour)
    return _hex(hue, lightness, min(saturation, 0.45))


def _channels(colour: str) -> list[float]:
    return [byte / 255 for byte in bytes.fromhex(colour.removeprefix("#"))]


def _hls(colour: str) -> tuple[float, float, float]:
    return colorsys.rgb_to_hls(*_channels(colour))


def _hex(hue: float, lightness: float, saturation: float) -> str:
    return "#" + bytes(round(255 * each) for each in colorsys.hls_to_rgb(hue, lightness, saturation)).hex()


def _luminance(colour: str) -> float:
    red, green, blue = (
        each / 12.92 if each <= 0.04045 else ((each + 0.055) / 1.055) ** 2.4 for each in _channels(colour)
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
