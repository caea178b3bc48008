"""A faster way to records for a block of plain rows. It gives what `parse_record` would give for each."""

from collections.abc import Iterator, Sequence
from itertools import repeat
from operator import itemgetter

from communities.feedback.records import MAX_COMMENT, MAX_VALUE, BadRecord, Record, is_storable, member_id
from communities.files.cells.column import Read
from communities.files.formats.table import UnusableCell

# These need their column's shortcut, which vouches for printable ASCII or for numbers without a sign.
_NEED_SHORTCUT = frozenset({"id", "ratee", "value", "rater", "rater_reputation", "amount"})
_ANY_CELLS = frozenset({"time", "comment"})


def plain_records(
    cells: dict[str, Sequence[str]], readers: dict[str, Read], shortcuts: set[str], ratee: str
) -> Iterator[Record] | None:
    """Read whole columns at once. None if a cell needs more care, so that each row must be read by itself.

    `cells` and `readers` are by field. `ratee` is the one given with --ratee, if any.
    """
    covered = (shortcuts & _NEED_SHORTCUT) | _ANY_CELLS
    if not {"value", "time"} <= cells.keys() == readers.keys() <= covered or ("ratee" in cells) == bool(
        ratee
    ):
        return None
    for name, column in cells.items():
        longest = MAX_COMMENT if name == "comment" else MAX_VALUE
        if max(map(len, column)) > longest or UnusableCell in set(map(type, column)):
            return None
    try:
        read = {name: list(map(readers[name], column)) for name, column in cells.items()}
    except BadRecord:
        return None
    required = all(read["value"]) and all(read.get("ratee", ())) and set(map(type, read["time"])) == {float}
    if not required or not is_storable("".join(read.get("comment", ()))):
        return None
    for name in read.keys() & {"ratee", "rater"}:
        if "@" in "".join(read[name]):
            read[name] = list(map(member_id, read[name]))
    none, empty = repeat(None), repeat("")
    return map(
        Record,
        [cell or None for cell in read["id"]] if "id" in read else none,
        read.get("ratee") or repeat(ratee),
        read["value"],
        read["time"],
        [cell or None for cell in read["rater"]] if "rater" in read else none,
        read.get("rater_reputation", none),
        map(itemgetter(0), read["amount"]) if "amount" in read else none,
        empty,  # The currency.
        empty,  # The role.
        none,  # The detailed ratings.
        map(str.strip, read["comment"]) if "comment" in read else empty,
    )
