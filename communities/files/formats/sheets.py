"""What all workbook formats share: choosing a sheet, and saying which one is read."""

from django.utils.translation import gettext as _

from communities.files.formats.table import Table, listing
from communities.files.options import FileError


def chosen_sheets(names: list[str], visible: list[bool], wanted: str) -> list[int]:
    """Return the indexes of the workbook's sheets that may be read, or raise FileError if there are none.

    `wanted` is the --sheet option: a sheet's name, or its number from 1. If it is empty, every visible sheet
    is returned.
    """
    chosen = [place for place, shown in enumerate(visible) if shown]
    if wanted:
        chosen = [place for place, name in enumerate(names) if name.strip().lower() == wanted.strip().lower()]
        chosen = chosen or [place for place in range(len(names)) if str(place + 1) == wanted]
    if not chosen:
        raise FileError(
            _("Name one of the workbook's sheets with --sheet: %(sheets)s.") % {"sheets": listing(names)},
            "sheet",
        )
    return chosen


class Sheet(Table):
    def __init__(self, names: list[str], place: int) -> None:
        self.part, self.chosen_by = names[place], {"sheet": names[place]}
        self.note = _("The sheet %(name)s is read.") % {"name": repr(self.part)}
        if others := [repr(other) for other in names[:32] if other != self.part]:
            self.note += " " + _("Other sheets are not: %(sheets)s. Choose one with --sheet.") % {
                "sheets": listing(others)
            }
