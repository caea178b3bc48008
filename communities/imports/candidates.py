"""Loading the stored ratings that a file's rows might match, so that the import planner needs no database."""

from collections import Counter
from collections.abc import Sequence

from django.db.models import Q

from communities.feedback.batch import RatingBatch
from communities.feedback.duplicates import load_near
from communities.feedback.records import SCOPE
from communities.files import legacy
from communities.imports.earlier_imports import EarlierImports
from communities.imports.matching import IdRules, doubtful_rows, with_its_id
from communities.imports.plan import Candidates, Context, Incoming, IncomingRating, IncomingRetraction


def load_candidates(
    batch: RatingBatch,
    rows: Sequence[Incoming],
    context: Context,
    earlier: EarlierImports,
    legacy_import: legacy.LegacyImport | None,
) -> Candidates:
    # A derived id has its ratee in it, so in an account that this import opened it is certainly free.
    batch.load_ids(
        row.id
        for row in rows
        if isinstance(row, IncomingRetraction)
        or row.has_id
        or row.content.account_id <= context.newest_account
    )
    if not (doubtful := doubtful_rows(rows, batch.rows, context)):
        return Candidates([], batch.rows, {})
    ratings = [row for row in doubtful if isinstance(row, IncomingRating)]
    batch.load_ids(id_ for row in ratings for id_ in row.ids() if id_ != row.id)
    _load_scoped(batch, {row.id for row in doubtful if isinstance(row, IncomingRetraction)})

    unsettled = _unsettled(batch, rows, doubtful, context)
    contents = [row.content for row in unsettled]
    load_near(batch, context.finder, contents, Q(imported_by=None) | ~Q(imported_by__in=context.same_bytes))
    batch.load(earlier.ratings_at(row.number for row in unsettled))
    if context.may_swap_dates:
        swapped = legacy.with_swapped_dates(contents, context.finder.zone)
        load_near(batch, context.finder, swapped.values(), legacy.STORED)
    return Candidates(doubtful, batch.rows, legacy_import.load(batch) if legacy_import else {})


def _load_scoped(batch: RatingBatch, ids: set[str]) -> None:
    """Load the ratings that had one of these ids in their file, but were stored under a longer, unique id.

    That happens when another rating already has the file's id.
    """
    if ids:
        scoped = batch.stored.filter(pulled=False, external_id__contains=SCOPE)
        stored_ids = scoped.values_list("external_id", flat=True).iterator()
        batch.load_ids([id_ for id_ in stored_ids if id_.partition(SCOPE)[0] in ids])


def _unsettled(
    batch: RatingBatch, rows: Sequence[Incoming], doubtful: Sequence[Incoming], context: Context
) -> list[IncomingRating]:
    """Return the file's rows that their id alone does not match to a stored rating.

    These may have to be matched by content or by row number, which takes slower queries.
    """
    rules, uses = IdRules(rows, doubtful, batch.rows, context), Counter(row.id for row in doubtful)

    def settled_by_id(row: IncomingRating) -> bool:
        namesakes = with_its_id(row, batch.rows) if uses[row.id] == 1 else []
        free = [each for each in namesakes if not context.is_matched(each)]
        return any(rules.exact(row, each) or rules.edits(row, each, len(namesakes)) for each in free)

    return [
        row
        for row in doubtful
        if isinstance(row, IncomingRating)
        and row.content.account_id <= context.newest_account
        and not (row.left_out or settled_by_id(row))
    ]
