"""Parsing the --columns option, with which the user says which column of a file holds which field.

It is either a list in column order (`rater,ratee,value,time`) or pairs (`value=Stars,time=#4`, where `#4` is
the fourth column).
"""

import re
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from communities.files.fields import FIELDS, RATEE_EMAIL, meaning, plain
from communities.files.options import FileError

_POSITION = re.compile(r"#([0-9]{1,6})")


@dataclass
class ColumnChoices:
    """The parsed --columns option, in which the user assigns a file's columns to fields such as `time`.

    A field is in `positions` if its column was given by number (counted from 0 here), in `headers` if it was
    given by header, and in `unwanted` if the field must not be read.
    """

    positions: dict[str, int] = field(default_factory=dict)
    headers: dict[str, str] = field(default_factory=dict)
    unwanted: set[str] = field(default_factory=set)
    listed: int = 0  # How many columns a list such as "rater,-,value" covers. 0 for FIELD=COLUMN.


def parse_columns(notation: str, *, has_ratee: bool = False) -> ColumnChoices:
    """Parse the --columns option, or raise FileError. `has_ratee` says whether --ratee is also given."""
    columns = ColumnChoices()
    if "=" in notation:
        # A comma starts an entry only if "=" follows before the next one, so a header may hold commas.
        entries = [entry.partition("=") for entry in re.split(r",(?=[^,=]*=)", notation.strip(", "))]
        pairs = [(name, target.strip()) for name, _, target in entries]
    else:
        names = notation.split(",") if notation.strip() else []
        columns.listed = len(names)
        pairs = [(name, f"#{place}") for place, name in enumerate(names, 1) if name.strip() not in ("-", "")]
    names = [_field(given) for given, _target in pairs]
    if not has_ratee and "ratee" not in names:
        names = ["ratee" if name == RATEE_EMAIL else name for name in names]
    for name, (_given, target) in zip(names, pairs, strict=True):
        if name in (*columns.positions, *columns.headers, *columns.unwanted):
            raise FileError(_("--columns names %(name)s twice.") % {"name": name}, "columns")
        if position := _POSITION.fullmatch(target):
            if not int(position[1]):
                raise FileError(_("--columns counts positions from #1."), "columns")
            columns.positions[name] = int(position[1]) - 1
        elif target in ("-", ""):
            columns.unwanted.add(name)
        else:
            columns.headers[name] = target
    return columns


def _field(name: str) -> str:
    if plain(name) == plain(RATEE_EMAIL):
        return RATEE_EMAIL
    found = meaning(name)
    if found is None:
        raise FileError(
            _(
                "--columns names %(name)s, which is not a field. "
                "The fields are %(fields)s and dimensions.NAME; - skips a column."
            )
            % {"name": repr(name.strip()), "fields": ", ".join(FIELDS)},
            "columns",
        )
    return found[0]
