"""Deciding what happens to one rating when an import that touched it is undone.

A rating's versions form a chain. Each version names the import that wrote it and, unless it is the current
version, the import that replaced it. Undoing an import cuts that import's version out of the chain.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from communities.feedback.batch import RatingRow
from communities.models import EarlierVersion


class Heir(NamedTuple):
    """The import that a rating is credited to when the import that wrote it is undone.

    That is the first later import whose file had the same rating. `row_number` is the rating's row in that
    file.
    """

    import_id: int
    row_number: int


class Successor(NamedTuple):
    """The next import that changed, removed or re-added a rating after the import that is being undone.

    `pk` is the rating's primary key from then on. It is a new key if a removed rating was added again.
    """

    import_id: int
    pk: int


@dataclass(frozen=True)
class History:
    """One rating's versions before, at and after the import that is being undone."""

    pk: int
    stored: RatingRow | None
    """The version that the undone import wrote, if it is still the current one."""
    superseded: EarlierVersion | None
    """The version that the undone import wrote, if a later import has changed or removed it."""
    before: EarlierVersion | None
    """The version that the import changed or removed. None if it added the rating."""
    heir: Heir | None
    successor: Successor | None


class Step(Enum):
    HAND_OVER = auto()  # The heir takes the import's place in the chain.
    BYPASS = auto()  # The successor now follows the version before the import's.
    REVERT = auto()  # The version before the import's is stored again.
    ERASE = auto()  # The import added the rating.
    RESTORE = auto()  # The import removed the rating.
    FORGET = auto()  # The feed has overwritten the import's work, so only the journal's entries go.
    LEAVE = auto()  # Nothing changes, in the journal either.


def step_for(history: History, *, replaced: bool) -> Step:
    """Choose what undoing an import does to one rating, such as erasing it or restoring an earlier version.

    `replaced` means that the import is only superseded by another import of its file, and may come into
    effect again. Ratings that a later import has touched are then left as they are.
    """
    heir, successor = history.heir, history.successor
    if replaced and (heir or successor):
        return Step.LEAVE
    if heir and (not successor or heir.import_id < successor.import_id):
        return Step.HAND_OVER
    if successor:
        return Step.BYPASS
    if history.stored:
        return Step.REVERT if history.before else Step.ERASE
    return Step.RESTORE if history.before and history.before.removed else Step.FORGET
