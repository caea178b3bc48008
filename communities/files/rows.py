"""What a file's rows are read into."""

from dataclasses import dataclass

from communities.feedback.records import Record, Retraction


@dataclass(slots=True)
class FileRow:
    """`line` is where an editor or a spreadsheet shows the row. `number` counts data rows from 1.

    Only `FeedbackFile.every_row` sets `left_out`.
    """

    line: int
    number: int
    record: Record | Retraction
    left_out: str = ""
    ratee_email: str = ""
    written_rater: str = ""
    """The rater's cell, if the record has another name for the rater, or none."""


@dataclass(slots=True)
class BadRow:
    """`id` and `ratee` are set where they are readable. `column` is empty if no one column is at fault."""

    line: int
    number: int
    column: str
    field: str
    cause: str
    id: str | None
    ratee: str | None
