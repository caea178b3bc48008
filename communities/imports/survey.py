"""Reading a whole file without storing it, to learn what its manager has to be asked before the import."""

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
    """The ratings of members who have no account yet, and for whom the file gives no address, or several."""
    bad_rows: int
    problems: list[str]
    """One message for each cause of bad rows."""
    values: list[tuple[str, int]]
    """The commonest values, each with its number of ratings."""


def options_before_import(community: Community, options: ReadOptions) -> ReadOptions:
    """While the scale is still to be chosen, a value of any usual scale counts as a rating."""
    if not scale_is_open(community):
        return options_for(community, options)
    return replace(options, time_zone=community.time_zone, on_scale=_is_on_some_scale)


def survey_file(
    community: Community, path: Path, options: ReadOptions, on_progress: Callable[[float], object]
) -> Survey:
    """Raises FileError if the import would refuse the file."""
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
