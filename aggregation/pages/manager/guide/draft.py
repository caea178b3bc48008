"""An upload that is not imported yet, with the answers that its manager has given."""

from abc import abstractmethod
from functools import cached_property
from typing import Any, ClassVar

from django import forms

from communities.files import FileError, Preview, preview, read_options
from communities.files.limits import HEAD_ROWS
from communities.imports import uploads
from communities.imports.survey import Survey, options_before_import
from communities.models import Upload


class Draft:
    """An upload with a preview of its file, and the manager's answers so far.

    The answers are kept in `Upload.options`, under these keys:

    - `reading`: the options of the page "How to read the file", and `ratee` if the file is about one member.
    - `answers`: each field that was asked for, with its column from 0, or None if the file lacks it.
    - `others`: the column of each further field. It is missing until that question is answered.
    - `labels`: the headers that those columns were chosen from.
    - `scale`, `meanings`: what the steps about the ratings have put into the lookup table.
    - `scale_confirmed`: whether the scale was chosen since the file was last read in another way.
    """

    def __init__(self, upload: Upload, user: Any) -> None:
        self.upload, self.community, self.user, self.options = upload, upload.community, user, upload.options
        self.reading: dict[str, str] = self.options.setdefault("reading", {})
        self.answers: dict[str, int | None] = self.options.setdefault("answers", {})
        self.unreadable: FileError | None = None
        try:
            with uploads.on_disk(upload) as path:
                options = options_before_import(self.community, read_options(self.reading))
                self.shown = preview(path, options, HEAD_ROWS)
        except FileError as error:
            self.unreadable, self.shown = error, Preview([], [], {}, {})
            return
        if self.options.get("labels") != self.shown.labels:  # Another sheet, say, has other columns.
            self.answers.clear()
            self.options.pop("others", None)
            self.options["labels"] = self.shown.labels

    @property
    def places(self) -> dict[str, int]:
        """Map each field that will be imported, such as "rater", to the index of its column in the file."""
        asked = {field: place for field, place in self.answers.items() if place is not None}
        return asked | self.options.get("others", {})

    @cached_property
    def survey(self) -> Survey:
        stored: Any = self.upload.survey
        return Survey(**stored)

    def cells(self, place: int) -> list[str]:
        """Return the distinct non-empty values of the column with index `place`, from the first rows."""
        return list(dict.fromkeys(filter(None, (row[place].strip() for row in self.shown.rows))))

    def samples(self, place: int) -> str:
        """Return up to three example values from a column, as one line of text.

        The " 00:00:00" that a spreadsheet adds to a date is removed.
        """
        cells = (cell.removesuffix(" 00:00:00") for cell in self.cells(place)[:3])
        return " · ".join(cell if len(cell) <= 40 else cell[:39] + "…" for cell in cells)

    def forget_survey(self) -> None:
        """Discard the counts and the report that a worker made of the whole file.

        Call this when an answer changes how the file is read, since they are then out of date.
        """
        self.upload.survey, self.upload.report, self.upload.error = None, None, ""
        self.options["scale_confirmed"] = False

    def queue(self, status: Upload.Status, *, dry_run: bool = False) -> None:
        """Hand the file to a worker, to import it or to survey it (count its values and members)."""
        # The worker must read the very table that was shown, whichever others the file has.
        reading = self.reading | self.shown.chosen_by
        uploads.queue(self.upload, status, reading, self.places, dry_run=dry_run)


class Step(forms.Form):
    """A form that asks one question of the guided import.

    Its constructor must be cheap, since each request also builds every step before the one that is shown.
    """

    name: str
    stage: ClassVar[str]
    """The part of the progress bar that the step belongs to."""
    page: ClassVar[str]
    """The template, in manager/guide/."""

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft = draft

    def bind(self, data: Any) -> None:
        self.data, self.is_bound = data, True

    @property
    @abstractmethod
    def answered(self) -> bool: ...

    @abstractmethod
    def save(self) -> None:
        """Record the answer in the draft. The caller saves the upload."""
