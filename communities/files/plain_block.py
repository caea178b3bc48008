"""A faster way to records for a block of plain rows. It gives what `parse_record` would give for each."""

from collections.abc import Iterator, Sequence
from itertools import repeat

from communities.feedback.records import MAX_VALUE, BadRecord, Record, member_id
from communities.files.cells.column import Read

PLAIN_FIELDS = frozenset({"id", "ratee", "value", "time", "rater"})


def plain_records(
    cells: dict[str, Sequence[str]], readers: dict[str, Read], ratee: str
) -> Iterator[Record] | None:
    """Read whole columns at once. None if a cell needs more care, so that each row must be read by itself.

    `cells` and `readers` are by field. Each reader but the time's must be its column's shortcut, which
    vouches that the cells hold only printable ASCII. `ratee` is the one given with --ratee, if any.
    """
    if ("ratee" in cells) == bool(ratee):
        return None
    for column in cells.values():
        if max(map(len, column)) > MAX_VALUE or set(map(type, column)) != {str}:
            return None
    try:
        read = {name: list(map(readers[name], column)) for name, column in cells.items()}
    except BadRecord:
        return None
    if not all(read["value"]) or not all(read.get("ratee", ())) or set(map(type, read["time"])) != {float}:
        return None
    for name in read.keys() & {"ratee", "rater"}:
        if "@" in "".join(read[name]):
            read[name] = list(map(member_id, read[name]))
    ids, raters = (
        [cell or None for cell in read[name]] if name in read else repeat(None) for name in ("id", "rater")
    )
    return map(Record, ids, read.get("ratee") or repeat(ratee), read["value"], read["time"], raters)
