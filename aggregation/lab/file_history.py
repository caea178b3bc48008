"""Reading a feedback file into one community's `Ratings`, for the commands that need no database."""

from array import array
from collections import Counter
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from aggregation.scoring import Outcome, Ratings
from aggregation.scoring.ratings import ROLES, Ints
from communities.feedback.records import Record, Retraction
from communities.files import BadRow, FeedbackFile, FileError, ReadOptions
from communities.lookup_tables.matching import OutcomeMatcher
from communities.lookup_tables.scales import ScaleRow

_FIELDS = ("number", "time", "outcome", "rater", "ratee", "amount", "role", "reported")


class FileHistory(NamedTuple):
    ratings: Ratings
    numbers: Ints
    """The number of each rating's data row in the file, counting from 1."""
    notes: list[str]


def read_history(
    path: Path, scale: Sequence[ScaleRow], options: ReadOptions, members: dict[str, int] | None = None
) -> FileHistory:
    """Read the ratings in a feedback file. Raises `FileError` if it has none that can be used.

    A row that repeats an earlier row's id replaces that rating, or removes it if the row is a retraction.
    `members` maps member ids to numbers. New ids are added to it in place, so that several files can share
    one numbering.
    """
    file = FeedbackFile(path, options)
    matcher, outcome_rows = OutcomeMatcher(scale), {row: at for at, row in enumerate(scale)}
    members = {} if members is None else members
    cells, place_of, withdrawn = array("d"), dict[str, int](), []
    left_out: Counter[str] = Counter()
    first: dict[str, str] = {}

    @cache
    def outcome_of(value: str) -> int | None:
        if between := matcher.between(value):
            return outcome_rows.setdefault(between, len(outcome_rows))
        return matcher.index(value)

    def leave_out(cause: str, line: int, detail: str = "") -> None:
        left_out[cause] += 1
        first.setdefault(cause, f"line {line}{detail and ': '}{detail}")

    for row in file:
        if isinstance(row, BadRow):
            leave_out("cannot be read", row.line, f"{row.field} {row.cause}")
            continue
        record = row.record
        if record.id in place_of:
            withdrawn.append(place_of.pop(record.id))
        if isinstance(record, Retraction):
            continue
        if (outcome := outcome_of(record.value)) is None:
            leave_out("have a value that is not on the scale", row.line, repr(record.value))
        elif record.rater == record.ratee:
            leave_out("rate oneself", row.line)
        else:
            if record.id is not None:
                place_of[record.id] = len(cells) // len(_FIELDS)
            cells.extend((row.number, record.time, outcome, *_cells(record, members)))

    notes = [
        f"Rows that {cause} are left out: {count:,}, first on {first[cause]}."
        for cause, count in left_out.items()
    ]
    table = np.delete(np.array(cells).reshape(-1, len(_FIELDS)), withdrawn, axis=0)
    if not len(table):
        raise FileError(" ".join(["The file has no rating that can be used.", *notes]))
    columns = dict(zip(_FIELDS, table[np.argsort(table[:, 1], kind="stable")].T.copy(), strict=True))
    if ((columns["reported"] < 0) | (columns["reported"] > 1)).any():
        columns["reported"][:] = np.nan
        notes.append("The raters' reputation is not on 0..1, so it is ignored.")
    numbers = columns.pop("number").astype(np.int64)
    outcomes = [Outcome(row.name, row.value, row.polarity) for row in outcome_rows]
    return FileHistory(Ratings.of(outcomes, standing=None, **columns), numbers, file.notes + notes)


def _cells(record: Record, members: dict[str, int]) -> tuple[float, ...]:
    return (
        -1 if record.rater is None else members.setdefault(record.rater, len(members)),
        members.setdefault(record.ratee, len(members)),
        np.nan if record.amount is None else record.amount,
        ROLES.get(record.role, 0),
        np.nan if record.rater_reputation is None else record.rater_reputation,
    )
