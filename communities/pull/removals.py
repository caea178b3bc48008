"""Removing the accounts and ratings that a complete read of a community's feed no longer lists.

If very many are missing, the feed may be at fault, so they are only hidden at first.
"""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.db.models import Max, QuerySet
from django.utils import timezone

from communities import signals
from communities.db.batches import batched
from communities.feedback.ingest import Tally, remove
from communities.jobs.leases import ActiveLease
from communities.jobs.pulls import PULL, request_pull
from communities.models import Account, Community, Feedback
from communities.pull.held import hide, unhide
from communities.pull.members import end_consent


def is_large(gone: int, before: int, now: int) -> bool:
    """Whether so many accounts or ratings (`gone`) are missing from a feed that the feed may be faulty.

    `before` counts those that were stored when the read began, and `now` includes those that the read added.
    """
    return gone == now or (gone >= 3 and 2 * gone >= before) or (gone >= 10 and 5 * gone > before)


class Removals:
    """Removes the accounts and ratings that a feed no longer lists, or hides them if suspiciously many.

    Rows that were hidden at the time `due` or earlier are removed: they have waited long enough, or a manager
    has accepted their removal. Each batch commits by itself. The next complete read of the feed judges every
    unlisted row again, hidden or not, so killing a worker between two batches changes no outcome.
    """

    def __init__(self, community: Community, lease: ActiveLease, tally: Tally, due: datetime) -> None:
        self._community, self._lease, self._tally, self._due = community, lease, tally, due
        self._last_ids = {
            model: model._default_manager.aggregate(last=Max("pk"))["last"] or 0
            for model in (Account, Feedback)
        }

    def settle(self, stored: QuerySet[Any], unlisted: Iterable[int]) -> None:
        """Remove the accounts or ratings that the feed no longer lists, or hide them if they are too many.

        `unlisted` has their primary keys, and `stored` selects all the rows that the feed was expected to
        list.
        """
        if not (gone := set(unlisted)):
            return
        if not (gone := gone - set(self._remove_due(stored))):
            return
        before = stored.filter(pk__lte=self._last_ids[stored.model]).count()
        if not is_large(len(gone), before, stored.count()):
            self._remove(stored, gone)
            return
        for batch in batched(sorted(gone)):
            with self._lease.writing() as state:
                hide(state, stored.filter(pk__in=batch))

    def remove_all_due(self) -> None:
        with self._lease.writing() as state:
            unhide(state, self._community.feedback.filter(pulled=False))  # An import has since listed them.
        if state.removals_held:
            self._remove_due(self._community.accounts.all())
            self._remove_due(self._community.feedback.all())

    def _remove_due(self, stored: QuerySet[Any]) -> list[int]:
        due = list(stored.filter(held_at__lte=self._due).values_list("pk", flat=True))
        self._remove(stored, due)
        return due

    def _remove(self, stored: QuerySet[Any], gone: Iterable[int]) -> None:
        for batch in batched(sorted(gone)):
            with self._lease.writing() as state:
                if stored.model is Account:
                    self._tally.add(end_consent(self._community, stored.filter(pk__in=batch)))
                else:
                    self._tally.removed += remove(state, stored.filter(pk__in=batch))


def accept_removals(community: Community, actor: Any) -> None:
    """Erase now the accounts and ratings that were hidden because the community's feed stopped listing them.

    The feed is not read again first.
    """

    def carry_out(lease: ActiveLease) -> None:
        audit_acceptance(community, lease, actor)
        Removals(community, lease, Tally(), timezone.now()).remove_all_due()
        with lease.writing() as state:
            state.removals_held, state.failures, state.last_error = False, 0, ""
            state.save()
            signals.changed.send(Community, community_id=community.pk)
            request_pull(community)

    PULL.run_now(community.pk, carry_out)


def audit_acceptance(community: Community, lease: ActiveLease, actor: Any) -> None:
    with lease.writing():
        signals.audited.send(
            Community, actor=actor, action="Accepted held removals", community=community.slug
        )
