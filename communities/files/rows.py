"""The results of reading a file's row: `FileRow` if it is valid, and `BadRow` if not."""

from dataclasses import dataclass

from communities.feedback.records import Record, Retraction


@dataclass(slots=True)
class FileRow:
    """One valid row of a feedback file, with the rating or retraction that it holds as `record`.

    `line` is where an editor or a spreadsheet shows the row, and `number` counts data rows from 1. `left_out`
    says why the row must not be imported, such as "spam". Only `FeedbackFile.every_row` yields such rows.
    """

    line: int
    number: int
    record: Record | Retraction
    left_out: str = ""
    ratee_email: str = ""
    written_rater: str = ""
    """The original text of the rater's cell, if parsing changed it, as with "ann (283)" or "Anonymous"."""


@dataclass(slots=True)
class BadRow:
    """A row that could not be read, with the cause.

    `id` and `ratee` are set if they are readable. `column` is empty if no single column is at fault.
    """

    line: int
    number: int
    column: str
    field: str
    cause: str
    id: str | None
    ratee: str | None
