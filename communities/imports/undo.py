"""Undoing an import, so that the ratings are as they would be without it.

Every batch commits by itself, so an undo that was killed is finished by running it again.
"""

import logging
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from typing import Any

import numpy as np
from django.db import transaction
from django.utils.translation import gettext as _

from communities import signals
from communities.consent.empty_accounts import close_empty_accounts
from communities.db.batches import batched
from communities.imports import journal
from communities.imports.accounts import take_back_addresses
from communities.imports.undo_writer import unlink
from communities.jobs.leases import ActiveLease, Busy, Job
from communities.models import Community, CommunityState, Import
from communities.models.imports import UNDO_PERIOD

UNDO = Job("undo", ttl=timedelta(minutes=3))
RATINGS_AT_ONCE = 10_000

logger = logging.getLogger(__name__)


class CannotUndo(Exception):
    """An import cannot be undone. The message tells the user why."""


def undo_words(tally: Counter[str]) -> str:
    words = _(
        "Ratings: %(removed)s removed, %(restored)s restored, %(kept)s kept for later imports. "
        "Accounts erased: %(accounts_erased)s."
    )
    if tally["imports_restored"]:
        words += " " + _("The import that it had replaced is in force again.")
    return words % {name: f"{n:,}" for name, n in tally.items()}


def import_numbered(community: Community, number: str) -> Import:
    if (
        number.isdecimal()
        and len(number) < 18
        and (found := community.imports.filter(pk=int(number)).first())
    ):
        return found
    raise CannotUndo(_("%(community)s has no import %(id)r.") % {"community": community.slug, "id": number})


def check_can_undo(undone: Import) -> None:
    """Raise CannotUndo if the import has been replaced by another, is already undone, or is too old.

    The age limit does not apply to an undo that has already begun.
    """
    if undone.replaced_by_id:
        problem = _("Import %(id)s was replaced by import %(later)s. Undo that one.")
        raise CannotUndo(problem % {"id": undone.pk, "later": undone.replaced_by_id})
    if undone.status == Import.Status.UNDONE:
        raise CannotUndo(_("Import %s is already undone.") % undone.pk)
    if undone.expired and undone.status != Import.Status.UNDOING:
        problem = _("Import %(id)s is more than %(days)s days old, and can no longer be undone.")
        raise CannotUndo(problem % {"id": undone.pk, "days": UNDO_PERIOD.days})


@transaction.atomic
def request_undo(undone: Import, actor: Any = None) -> None:
    """Mark an import as being undone. If the caller does not call `finish_undo`, a worker finishes it."""
    CommunityState.lock(undone.community_id)
    undone.refresh_from_db()
    check_can_undo(undone)
    if undone.status == Import.Status.UNDOING:
        return
    undone.status = Import.Status.UNDOING
    undone.save(update_fields=["status"])
    signals.audited.send(
        Import, actor=actor, action=f"Undid import {undone.pk}", community=undone.community.slug
    )


def finish_undo(undone: Import) -> Counter[str]:
    """Carry out a requested undo of an import in this process, and return counts of what it changed.

    It takes over from any worker that has begun the undo. May raise CannotUndo.
    """
    tally = Counter(removed=0, restored=0, kept=0, accounts_erased=0, imports_restored=0)
    UNDO.run_now(undone.community_id, lambda lease: _finish(undone, lease, tally))
    return tally


def finish_due_undos(community_id: int) -> None:
    """Carry out the community's requested undos of imports, unless another process is working on them.

    An undo that cannot finish is logged, and does not block the others.
    """
    for undone in Import.objects.filter(community=community_id, status=Import.Status.UNDOING):
        try:
            with suppress(Busy), UNDO.acquire(community_id) as lease:
                _finish(undone, lease, Counter())
        except CannotUndo as error:
            logger.error("%s", error)


def _finish(undone: Import, lease: ActiveLease, tally: Counter[str]) -> None:
    """Reverse all of an import's changes to ratings, and then mark the import as undone.

    If a later import of the same file supersedes it (`replaced_by`), it is marked as replaced instead.
    """
    community = undone.community
    for pending in community.imports.filter(replaced_by=undone, status=Import.Status.UNDOING):
        _finish(pending, lease, tally)
    _unlink_all(undone, lease, tally)
    tally["accounts_erased"] += close_empty_accounts(community)
    with lease.writing():
        community.set_aside.filter(imported_by=undone).delete()
        if undone.replaced_by_id:
            community.imports.filter(pk=undone.pk).update(status=Import.Status.REPLACED)
        else:
            take_back_addresses(undone)
            undone.unchanged_rows.all().delete()
            community.imports.filter(pk=undone.pk).update(status=Import.Status.UNDONE)
            replaced = community.imports.filter(replaced_by=undone)
            tally["imports_restored"] += replaced.update(status=Import.Status.DONE, replaced_by=None)
            signals.undone.send(Import)
        signals.changed.send(Community, community_id=community.pk)


def _unlink_all(undone: Import, lease: ActiveLease, tally: Counter[str]) -> None:
    """Reverse an import's changes to every rating that it touched, in batches.

    This repeats until no rating refers to the import, since undoing another import meanwhile may credit more
    ratings to this one.
    """
    pks = journal.mentioned(undone)
    while len(pks):
        for some in batched(map(int, pks), RATINGS_AT_ONCE):
            with lease.writing():
                tally.update(unlink(undone, some))
        if undone.replaced_by_id:  # A replaced import stays in some histories.
            return
        tried, pks = pks, journal.mentioned(undone)
        if np.isin(tried, pks).all():
            problem = _(
                "The undo of import %(id)s has stopped: %(count)s ratings could not be taken out of it."
            )
            raise CannotUndo(problem % {"id": undone.pk, "count": f"{len(pks):,}"})
