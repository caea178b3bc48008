"""Reading the CSV file that tells `partner serve` which members consent to sharing their ratings.

Its columns are id, email, name and consent.
"""

import codecs
import csv
import io
from pathlib import Path

from communities.feedback.records import BadRecord, Member, leniently, parse_member
from communities.partner.source import CONSENTING, SourceError, warn

_COLUMNS = ["id", "email", "name", "consent"]
_TITLE_ROWS = 20
_REFUSING = ("0", "false", "f", "no", "n", "")


def read_members(path: Path) -> dict[str, Member]:
    """Read the members file into a dict by member id. If a member has two rows, the later one counts."""
    try:
        with path.open("rb") as file:
            wide = file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        text = path.read_text(encoding="utf-16" if wide else "utf-8-sig")
        reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=text[:2000].count), strict=True)
        rows = [(reader.line_num, row) for row in reader if any(row)]
    except UnicodeDecodeError:
        raise SourceError(f"{path} must be saved as UTF-8.") from None
    except csv.Error as error:
        raise SourceError(f"{path}, line {reader.line_num}, is not valid CSV: {error}.") from None
    top = [[cell.strip().lower().replace("e-mail", "email") for cell in row] for _, row in rows[:_TITLE_ROWS]]
    if header := next((row for row in top if "id" in row and "consent" in row), None):
        del rows[: top.index(header) + 1]
    elif top and len(top[0]) == len(_COLUMNS) and top[0][-1] in CONSENTING + _REFUSING:
        header = _COLUMNS
    else:
        raise SourceError(f"{path} must start with the header {','.join(_COLUMNS)}.")
    members: dict[str, Member] = {}
    for line, row in rows:
        cells = dict(zip(header, row, strict=False))
        answer = cells.get("consent", "").strip().lower()
        try:
            member, faults = leniently(parse_member, {**cells, "consent": answer in CONSENTING})
        except BadRecord as error:
            warn(f"{path}, line {line}: {error}. Skipped.")
        else:
            members[member.id] = member
            for fault in faults:
                warn(f"{path}, line {line}: {fault}. Left out.")
            if answer not in CONSENTING + _REFUSING:
                # A refusal would erase them at once, whereas the portal only hides members if many go
                # unlisted.
                warn(f"{path}, line {line}: consent is neither yes nor no, so the member is not listed.")
                del members[member.id]
    return members
