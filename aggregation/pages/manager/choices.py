"""Radio buttons that are drawn as tiles, by templates/parts/tiles.html."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _


@dataclass(frozen=True)
class Tile:
    title: Any
    detail: Any = ""
    tag: Any = ""


def tiles_field(label: Any, tiles: Mapping[str, Tile], **options: Any) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label,
        choices=list(tiles.items()),
        widget=forms.RadioSelect,
        error_messages={"required": _("Choose one of these.")},
        **options,
    )
