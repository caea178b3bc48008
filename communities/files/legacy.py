"""Recognising the ratings that release 0.1.0 stored from a file, so that they are not stored twice.

That release knew fewer headers and spellings, and derived a row's id from what it read. A file is therefore
read a second time in the old way, which gives the ids under which its rows are stored. The release kept no
history of imports, so its ratings are those that were neither fetched from a community nor linked to an
import. No other module depends on that release.

`partner serve` runs without a database, so this module imports the models' types only for annotations.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, tzinfo
from itertools import repeat
from time import time as now
from typing import TYPE_CHECKING, ClassVar

from django.db.models import Q

from communities.feedback.records import MAX_TIME, Record
from communities.files.cells.header_zone import zone_in_header
from communities.files.cells.ids import Ids
from communities.files.cells.times import CLOCK_LEEWAY, Times
from communities.files.faults import Faults
from communities.files.fields import FIELDS, RATEE_EMAIL, meaning
from communities.files.layout import Layout
from communities.files.log import ReadLog
from communities.files.options import FileError, ReadOptions
from communities.files.reader import FeedbackFile
from communities.files.row_reader import RowReader
from communities.files.rows import BadRow, FileRow

if TYPE_CHECKING:
    from communities.feedback.batch import RatingBatch, RatingContent, RatingRow
    from communities.feedback.duplicates import DuplicateFinder

STORED = Q(pulled=False, imported_by=None)
"""The filter that selects the ratings stored by release 0.1.0."""


class _LegacyTimes(Times):
    """Reads a time column as release 0.1.0 did.

    A time zone in the header is ignored, dates such as "March 2024" or "3 weeks ago" are invalid, and future
    times are allowed.
    """

    def __init__(self, field: str, label: str, options: ReadOptions, log: ReadLog) -> None:
        super().__init__(field, "", options, log)
        self._latest = MAX_TIME

    def _loose_date(self, text: str) -> None:
        return None


class _LegacyReader(RowReader):
    """Reads rows as release 0.1.0 did: names stay as written, and a fault in any cell rejects the row."""

    KINDS: ClassVar = RowReader.KINDS | {"ratee": Ids, "rater": Ids, "time": _LegacyTimes}
    ESSENTIAL = ("record", *FIELDS)


def legacy_records(file: FeedbackFile) -> Iterator[Record | None]:
    """Yield each data row of a file as release 0.1.0 would have parsed it, or None if it gave no rating.

    This scans the file twice.
    """
    reader, faults = _LegacyReader(_layout(file.layout), file.options, ReadLog()), Faults(file.options)
    for block in file.blocks(ReadLog()):
        reader.observe(block)
    try:
        reader.settle()
    except FileError:
        yield from repeat(None, file.total)
        return
    for block in file.blocks(ReadLog()):
        for row in reader.read(block, 1, faults):
            yield row.record if isinstance(row, FileRow) and isinstance(row.record, Record) else None


def served_rows(file: FeedbackFile) -> Iterator[tuple[FileRow | BadRow, Record | None]]:
    """Yield every row for `partner serve`, with its record as release 0.1.0 read it if that may differ.

    A served row must keep the id under which that release served it, or the portal would store it twice.
    """
    old, new = _layout(file.layout).places, file.layout.places
    same_columns = all(old.get(name) == new.get(name) for name in ("id", "time"))
    if same_columns and not zone_in_header(file.mapping.get("time", "")):
        return zip(file.every_row(), repeat(None))
    return _beside(file.every_row(), enumerate(legacy_records(file), 1))


class LegacyImport:
    """Finds, batch by batch, the ratings that release 0.1.0 stored from the file being imported."""

    def __init__(self, file: FeedbackFile, fill_in_ids: Callable[[Sequence[Record]], None]) -> None:
        self._numbered, self._fill_in_ids = enumerate(legacy_records(file), 1), fill_in_ids
        self._records: dict[int, Record] = {}

    def read(self, rows: Sequence[FileRow | BadRow]) -> list[FileRow]:
        """Parse the next batch of rows as release 0.1.0 did, and keep the result for `load`.

        Return the rows that are dated in the future, which that release stored but which are now invalid.
        They are marked as left out, so that the import removes their stored ratings.
        """
        self._records = {row.number: record for row, record in _beside(rows, self._numbered) if record}
        self._fill_in_ids(list(self._records.values()))
        return [
            FileRow(row.line, row.number, record, "future")
            for row in rows
            if isinstance(row, BadRow)
            and (record := self._records.get(row.number))
            and record.time > now() + CLOCK_LEEWAY
        ]

    def load(self, batch: "RatingBatch") -> Mapping[int, "RatingRow"]:
        """Load the ratings that release 0.1.0 stored for the batch that was read last, by row number."""
        batch.load_ids(str(record.id) for record in self._records.values())
        return {
            number: row
            for number, record in self._records.items()
            if (row := batch.rows.get(str(record.id))) and _is_legacy(row) and row.content.time == record.time
        }


def with_swapped_dates(contents: Sequence["RatingContent"], zone: tzinfo) -> dict[int, "RatingContent"]:
    """Return copies of the ratings with day and month swapped, so that 1 February becomes 2 January.

    Each copy is keyed by its index in `contents`. A rating is left out if the swap gives the same date or an
    invalid one.
    """
    swapped = {}
    for index, content in enumerate(contents):
        moment = datetime.fromtimestamp(content.time, zone)
        if moment.day <= 12 and moment.day != moment.month:
            other = moment.replace(day=moment.month, month=moment.day)
            swapped[index] = content._replace(time=other.timestamp())
    return swapped


def pair_swapped_dates(
    finder: "DuplicateFinder",
    new: Sequence["RatingContent"],
    stored: Iterable["RatingRow"],
    agree: Callable[[int, "RatingRow"], bool],
) -> dict[int, "RatingRow"]:
    """Match new ratings to those that release 0.1.0 stored with day and month swapped.

    The result maps an index in `new` to the stored rating. One match could be chance, so the result is empty
    unless every new rating with a swappable date has a match, and there are at least two.
    """
    swapped = with_swapped_dates(new, finder.zone)
    indexes = list(swapped)
    pairs = finder.pair(
        list(swapped.values()), filter(_is_legacy, stored), lambda at, row: agree(indexes[at], row)
    )
    return {indexes[at]: row for at, row in pairs.items()} if 1 < len(pairs) == len(swapped) else {}


def _is_legacy(row: "RatingRow") -> bool:
    return row.import_id is None and not row.pulled


def _layout(layout: Layout) -> Layout:
    """Return the assignment of columns to fields that release 0.1.0 would have made for the same file.

    The ratee, value and time columns are kept even if that release would not have recognised their headers,
    since the user then had to name them.
    """
    places: dict[str, int] = {
        name: at for name, at in layout.places.items() if name in ("ratee", "value", "time")
    }
    places |= {name: at for name, at in layout.exact_places.items() if name != RATEE_EMAIL}
    clock = layout.joined.get("time")
    if clock is None or not meaning(layout.labels[clock]):
        return replace(layout, places=places, joined={}, fallbacks={})
    return replace(
        layout, places=places | {"time": layout.places["time"]}, joined={"time": clock}, fallbacks={}
    )


def _beside(
    rows: Iterable[FileRow | BadRow], numbered: Iterator[tuple[int, Record | None]]
) -> Iterator[tuple[FileRow | BadRow, Record | None]]:
    """Pair each row with the record that has the same row number. `rows` may skip numbers."""
    for row in rows:
        yield row, next((record for number, record in numbered if number == row.number), None)
