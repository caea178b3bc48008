"""Writing the import planner's actions to the database, and recording them so that they can be undone."""

from collections.abc import Sequence

from communities.feedback.batch import RatingBatch
from communities.imports import journal
from communities.imports.earlier_imports import EarlierImports
from communities.imports.plan import Action, Add, Remove, Update


def stage(batch: RatingBatch, actions: Sequence[Action]) -> None:
    """Apply the import planner's actions to a batch of ratings in memory, without writing to the database."""
    for action in actions:
        if isinstance(action, Add):
            batch.add(action.rating)
        elif isinstance(action, Update):
            batch.update(action.before, action.rating)
        elif isinstance(action, Remove):
            batch.remove(action.rating)


def write(batch: RatingBatch, actions: Sequence[Action], earlier: EarlierImports) -> tuple[int, int, int]:
    """Store the planner's actions for one batch of ratings, and record them so that they can be undone.

    Call it inside the batch's transaction. Returns how many ratings were added, changed and removed.
    """
    stage(batch, actions)
    journal.keep_versions(earlier.current, batch.edited, batch.removed)
    journal.keep_unchanged(earlier.current, journal.found_unchanged(earlier, actions))
    return batch.write()
