"""Describing an import, and finding whether it repeats, resumes or replaces an earlier one."""

import hashlib
import secrets
import shlex
from collections.abc import Container, Iterable
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from communities.feedback.duplicates import finder_for
from communities.feedback.records import member_id
from communities.files import FeedbackFile, ReadOptions
from communities.imports.plan import Context
from communities.models import Community, Feedback, Import
from communities.models.imports import IN_FORCE

_RECORDED = ("columns", "date_order", "decimal", "encoding", "sheet", "list_path", "exported_on", "time_zone")
_IMPERSONAL = ("value", "role", "currency")


def describe_import(community: Community, path: Path, file: FeedbackFile, options: ReadOptions) -> Import:
    """Build an unsaved Import from a file and its options. The caller sets the file's name and the user."""
    with path.open("rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
    keyed = community.hasher("import")
    selection = (file.part, sorted(options.only), sorted(options.skip), member_id(options.ratee.strip()))
    recorded: dict[str, Any] = {name: getattr(options, name) for name in _RECORDED}
    for name in "only", "skip":
        recorded[name] = [_without_person(condition, file.mapping) for condition in getattr(options, name)]
    return Import(
        community=community,
        options={name: value for name, value in recorded.items() if value},
        columns=file.mapping,
        file_key=keyed(digest),
        selection_key=keyed(ascii(selection)),
    )


def option_words(recorded: Import) -> str:
    """Return the options of a recorded import as command-line text, such as "--invite --sheet Reviews".

    --ratee is included only while the account that it named exists.
    """
    words = ["--ratee", recorded.account.member_id] if recorded.account else []
    words += ["--invite"] * recorded.invited
    for name, given in recorded.options.items():
        if name == "columns" and "=#" in given:  # The upload page gives positions, and headers say more.
            given = ",".join(f"{field}={label}" for field, label in recorded.columns.items())
        if name != "time_zone":
            for value in given if isinstance(given, list) else [given]:
                words += ["--" + name.removesuffix("_path").replace("_", "-"), value]
    return shlex.join(words)


def _without_person(condition: str, mapping: dict[str, str]) -> str:
    """Return a COLUMN=VALUE row filter with its value replaced by "…", so that storing it names no person.

    The value is kept if the column holds the rating's value, role or currency.
    """
    column, _equals, value = map(str.strip, condition.partition("="))
    personal = column.casefold() not in {
        mapping[field].casefold() for field in _IMPERSONAL if field in mapping
    }
    return f"{column}={'…' if personal else value}"


class EarlierImports:
    """Works out whether a new import repeats, resumes or replaces one of the community's earlier imports.

    The attribute `current` is the import to run: the new one, or the unfinished one that it resumes.
    """

    def __init__(self, new: Import) -> None:
        self._all = list(Import.objects.filter(community=new.community, status__in=IN_FORCE))
        same_bytes = [each for each in self._all if each.file_key == new.file_key]
        same_file = [each for each in same_bytes if each.selection_key == new.selection_key]
        same = [each for each in same_file if _reading(each) == _reading(new)]
        unfinished = [each for each in same if each.status == Import.Status.UNFINISHED and not each.expired]
        self.resumed = bool(unfinished)
        self.current = unfinished[0] if unfinished else new
        self.repeated = {each.pk for each in same if each is not self.current}
        """Imports of the same file with the same options."""
        self.replaced = [each for each in same_file if each not in same]
        """Imports of the same file with other options."""
        self.same_file = {each.pk for each in same_file}
        self.beneath = set(
            new.community.imports.filter(
                file_key=new.file_key, selection_key=new.selection_key, status=Import.Status.REPLACED
            ).values_list("pk", flat=True)
        )
        """The ids of this file's already replaced imports. Some stored ratings still refer to them."""
        self.same_file |= self.beneath
        self._other_selections = [each.pk for each in same_bytes if each not in same_file]

    @property
    def readings(self) -> set[int]:
        """The ids of this file's earlier imports that the current one replaces, directly or indirectly."""
        return {each.pk for each in self.replaced} | self.beneath

    def context(self, file: FeedbackFile, matched: Container[int], *, has_legacy_rows: bool) -> Context:
        """Build the `Context` that tells the import planner about this import and the earlier ones.

        `self.current` must already have its primary key.
        """
        current = self.current
        return Context(
            import_id=current.pk,
            total_rows=file.total,
            finder=finder_for(current.community),
            same_file=self.same_file,
            same_bytes={*self.same_file, *self._other_selections, current.pk},
            replaced=self.readings,
            fields_read={each.pk: set(each.columns) for each in [*self._all, current]},
            read_otherwise={each.pk: _read_otherwise(each, file) for each in self._all},
            may_swap_dates=has_legacy_rows and "date_order" in current.options,
            nonce=secrets.token_hex(5),
            matched=matched,
        )

    def ratings_at(self, row_numbers: Iterable[int]) -> QuerySet[Feedback]:
        """Select the stored ratings that earlier imports of this file made from these row numbers."""
        numbers, pks = self._positions
        return Feedback.objects.filter(
            pk__among=pks[np.isin(numbers, list(row_numbers))].tolist(), imported_by__in=self.same_file
        )

    @cached_property
    def _positions(self) -> np.ndarray:
        rows = self.current.community.feedback.filter(
            pulled=False, imported_by__in=self.same_file, row_number__isnull=False
        )
        pairs = chain.from_iterable(rows.values_list("row_number", "pk").iterator(20_000))
        return np.fromiter(pairs, np.int64).reshape(-1, 2).T

    def relation(self) -> tuple[str, str]:
        """Classify the import as "new", "replaces", "resumes" or "repeats", with a sentence for the user."""
        namesakes = [
            each.pk
            for each in self._all
            if each.file == self.current.file and _reading(each) != _reading(self.current)
        ]
        if self.replaced:
            kind, ids = "replaces", [each.pk for each in self.replaced]
            words = _("It replaces import %s, which read the same file with other options.")
        elif self.resumed:
            kind, ids, words = "resumes", [self.current.pk], _("It finishes import %s, which was cut short.")
        elif self.repeated:
            kind, ids, words = (
                "repeats",
                sorted(self.repeated),
                _("It repeats import %s: the same file and options."),
            )
        elif self._other_selections:
            kind, ids = "new", self._other_selections
            words = _(
                "It is a new import. Import %s read another sheet, list, filter or --ratee of this file, "
                "and stays until it is undone."
            )
        elif namesakes:
            kind, ids = "new", namesakes[-1:]
            words = _(
                "It is a new import. Import %s read another file of this name with other options. "
                "If those were wrong, undo it."
            )
        else:
            return "new", _("It is a new import.")
        return kind, words % ", ".join(map(str, ids[-10:]))


def _read_otherwise(earlier: Import, file: FeedbackFile) -> set[str]:
    """Return the fields, of "rater" and "comment", that an earlier import read from a different column.

    The comparison is with the columns chosen for `file`. A field counts only if the earlier import's column
    also exists in `file`.
    """
    return {
        field
        for field in ("rater", "comment")
        if (header := earlier.columns.get(field)) in file.layout.named
        and file.mapping.get(field, header) != header
    }


def _reading(each: Import) -> tuple[Any, ...]:
    """Return a key that is equal for two imports of a file if they read it with the same columns and options.

    It ignores how the columns were specified, since the upload page and the command do that differently.
    """
    spelling = ("columns", "sheet", "list_path")
    return each.columns, {name: value for name, value in each.options.items() if name not in spelling}
