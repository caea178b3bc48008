"""Scanning a whole uploaded file without storing it, to find what to ask the manager before importing it.

The scan, called a survey, counts such things as the rating values and the members without an e-mail address.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from django.utils.translation import gettext as _

from communities.db.batches import RECORDS_AT_ONCE, batched
from communities.feedback.records import Record, as_number, is_address
from communities.files import BadRow, FeedbackFile, FileError, ReadOptions
from communities.imports.importing import CHECKING, options_for
from communities.lookup_tables.editing import scale_is_open
from communities.lookup_tables.usual_spellings import polarity_meant, spelled_number
from communities.models import Community

MAX_VALUES = 5_000


@dataclass(frozen=True)
class Survey:
    ratings: int
    members: int
    retractions: int
    without_address: int
    """How many ratings are about members who have no account, and no single e-mail address in the file."""
    bad_rows: int
    problems: list[str]
    """One message for each cause of bad rows."""
    values: list[tuple[str, int]]
    """The most common rating values, each with its number of ratings."""


def options_before_import(community: Community, options: ReadOptions) -> ReadOptions:
    """Return the options for reading a file before its import, with the community's time zone and scale.

    If the community's rating scale is still to be chosen, a value on any usual scale is accepted as a rating.
    """
    if not scale_is_open(community):
        return options_for(community, options)
    return replace(options, time_zone=community.time_zone, on_scale=_is_on_some_scale)


def survey_file(
    community: Community, path: Path, options: ReadOptions, on_progress: Callable[[float], object]
) -> Survey:
    """Read a whole file without storing it, and count its ratings, members, values and invalid rows.

    Raises FileError if the import would refuse the file.
    """
    options = options_before_import(community, options)
    file = FeedbackFile(path, options, lambda share: on_progress(CHECKING * share))
    values, members = Counter[str](), Counter[str]()
    addresses, conflicts = dict[str, str](), set[str]()
    bad_rows = retractions = 0
    for row in file:
        if isinstance(row, BadRow):
            bad_rows += 1
        elif isinstance(record := row.record, Record):
            values[record.value] += 1
            members[record.ratee] += 1
            if row.ratee_email and addresses.setdefault(record.ratee, row.ratee_email) != row.ratee_email:
                conflicts.add(record.ratee)
        else:
            retractions += 1
        if not row.number % 1_000:
            on_progress(CHECKING + (1 - CHECKING) * row.number / file.total)
    if not (values or retractions or (file.left_out and not bad_rows)):
        raise FileError("\n".join([_("The file has no rating that can be read."), *file.problems]))
    addressed = addresses.keys() - conflicts
    lacking = {id_ for id_ in members.keys() - addressed if file.ratees_are_handles or not is_address(id_)}
    for some in batched(list(lacking), RECORDS_AT_ONCE):
        lacking -= set(community.accounts.filter(member_id__among=some).values_list("member_id", flat=True))
    return Survey(
        ratings=members.total(),
        members=len(members),
        retractions=retractions,
        without_address=sum(members[id_] for id_ in lacking),
        bad_rows=bad_rows,
        problems=file.problems,
        values=values.most_common(MAX_VALUES),
    )


def _is_on_some_scale(value: str) -> bool:
    if (number := as_number(value)) is not None:
        return abs(number) <= 100
    return polarity_meant(value.lower()) is not None or spelled_number(value.lower())[0] is not None
