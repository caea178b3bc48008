"""Applying a plan's actions to the database, and recording them in the journal."""

from collections.abc import Sequence

from communities.feedback.batch import RatingBatch
from communities.imports import journal
from communities.imports.earlier_imports import EarlierImports
from communities.imports.plan import Action, Add, Remove, Update


def stage(batch: RatingBatch, actions: Sequence[Action]) -> None:
    """Apply the actions to the batch in memory. Nothing is written."""
    for action in actions:
        if isinstance(action, Add):
            batch.add(action.rating)
        elif isinstance(action, Update):
            batch.update(action.before, action.rating)
        elif isinstance(action, Remove):
            batch.remove(action.rating)


def write(batch: RatingBatch, actions: Sequence[Action], earlier: EarlierImports) -> tuple[int, int, int]:
    """Apply and journal a batch's actions, inside its transaction.

    Return (added, changed, removed) counts.
    """
    stage(batch, actions)
    journal.keep_versions(earlier.current, batch.edited, batch.removed)
    journal.keep_unchanged(earlier.current, journal.found_unchanged(earlier, actions))
    return batch.write()
