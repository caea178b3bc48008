"""The options for reading a feedback file, such as --columns, and the error for an unreadable file."""

import argparse
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

_ARGUMENTS: dict[str, dict[str, Any]] = {
    "columns": {
        "metavar": "LIST",
        "help": "the columns in order (rater,ratee,value,time; - skips one), "
        "or by header or position (value=Stars,time=#4)",
    },
    "ratee": {"metavar": "ID", "help": "the member whom the whole file is about"},
    "date_order": {"choices": ("dmy", "mdy"), "help": "whether 01/02/2024 has the day or the month first"},
    "decimal": {"choices": ("point", "comma"), "help": "the decimal mark, for numbers such as 1.234"},
    "encoding": {"metavar": "NAME", "help": "the text encoding, such as windows-1251"},
    "sheet": {"metavar": "NAME", "help": "the workbook's sheet, by name or number, or the file in a zip"},
    "list_path": {
        "metavar": "PATH",
        "help": "the JSON list that holds the records, such as response.reviews",
    },
    "only": {"metavar": "COLUMN=VALUE", "action": "append", "help": "read only such rows; may be repeated"},
    "skip": {"metavar": "COLUMN=VALUE", "action": "append", "help": "leave out such rows; may be repeated"},
    "exported_on": {"metavar": "DATE", "help": "the day that dates such as '2 months ago' count back from"},
}


class FileError(Exception):
    """The file as a whole cannot be read, as opposed to one of its rows.

    If the user can fix this by setting an option, `option` names that field of ReadOptions, such as
    "encoding".
    """

    def __init__(self, message: str, option: str | None = None) -> None:
        super().__init__(message)
        self.option = option


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    columns: str = ""
    ratee: str = ""
    date_order: str = ""
    decimal: str = ""
    encoding: str = ""
    sheet: str = ""
    list_path: str | None = None
    only: tuple[str, ...] = ()
    skip: tuple[str, ...] = ()
    exported_on: str = ""
    # The rest come from the community or the program, and not from the user.
    time_zone: str = "UTC"
    previewed: bool = False  # The positions in `columns` are those of a preview without `columns`.
    scale_top: float | None = None
    on_scale: Callable[[str], bool] | None = field(default=None, compare=False)  # `OutcomeMatcher.knows`.


DEFAULTS = ReadOptions()


def add_read_arguments(parser: argparse.ArgumentParser) -> None:
    for name, settings in _ARGUMENTS.items():
        parser.add_argument(_flag(name), dest=name, **settings)


def read_options(parsed: Mapping[str, Any], **overrides: Any) -> ReadOptions:
    """Build ReadOptions from a command's arguments or a form's data.

    The row filters `only` and `skip` may each be a list, or a form's text with one COLUMN=VALUE on each line.
    """
    given = {name: parsed[name] for name in _ARGUMENTS if parsed.get(name)}
    for name in given.keys() & {"only", "skip"}:
        conditions = given[name].splitlines() if isinstance(given[name], str) else given[name]
        given[name] = tuple(filter(str.strip, conditions))
    return ReadOptions(**given | overrides)


def check_choices(options: ReadOptions) -> None:
    for name, settings in _ARGUMENTS.items():
        given, choices = getattr(options, name), settings.get("choices")
        if given and choices and given not in choices:
            one, other = choices
            raise FileError(
                _("%(option)s must be %(one)s or %(other)s, not %(given)s.")
                % {"option": _flag(name), "one": one, "other": other, "given": repr(given)},
                name,
            )


def _flag(name: str) -> str:
    return "--" + name.removesuffix("_path").replace("_", "-")
