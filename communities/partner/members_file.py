"""The CSV that says who consents: id, email, name, consent."""

import csv
import io
from pathlib import Path

from communities.partner.source import CONSENTING, SourceError, warn
from communities.records import BadRecord, Member, parse_member

_COLUMNS = ["id", "email", "name", "consent"]
_REFUSING = ("0", "false", "f", "no", "n", "")


def read_members(path: Path) -> dict[str, Member]:
    """Members by id. Of two rows about one member, the later counts."""
    try:
        text = path.read_text(encoding="utf-8-sig")
        first_line = text.partition("\n")[0]
        reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=first_line.count), strict=True)
        rows = [(reader.line_num, row) for row in reader if any(row)]
    except UnicodeDecodeError:
        raise SourceError(f"{path} must be saved as UTF-8.") from None
    except csv.Error as error:
        raise SourceError(f"{path}, line {reader.line_num}, is not valid CSV: {error}.") from None
    header = [cell.strip().lower().replace("e-mail", "email") for cell in rows[0][1]] if rows else []
    if "id" in header and "consent" in header:
        del rows[0]
    elif len(header) == len(_COLUMNS) and header[-1] in CONSENTING + _REFUSING:
        header = _COLUMNS
    else:
        raise SourceError(f"{path} must start with the header {','.join(_COLUMNS)}.")
    members: dict[str, Member] = {}
    for line, row in rows:
        cells = dict(zip(header, row, strict=False))
        answer = cells.get("consent", "").strip().lower()
        if answer not in CONSENTING + _REFUSING:
            warn(f"{path}, line {line}: consent is neither yes nor no, so it counts as no.")
        try:
            member = parse_member({**cells, "consent": answer in CONSENTING})
        except BadRecord as error:
            warn(f"{path}, line {line}: {error}. Skipped.")
        else:
            members[member.id] = member
    return members
