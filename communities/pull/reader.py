"""One pull: reading a community's feeds and storing each page together with its cursor."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from communities.adapters.base import AccountError, Adapter, FeedAdapter, Identity, Page, PartnerError
from communities.db import keys
from communities.db.batches import batched
from communities.feedback.ingest import Tally, checked, ingest, remove
from communities.feedback.set_aside import Unusable
from communities.jobs.leases import ActiveLease
from communities.models import Account, Community, CommunityState, Feedback
from communities.models.people import Basis
from communities.pull.members import MemberChanges, end_consent
from communities.pull.pages import gathered, walk
from communities.pull.seen_ids import SeenIds
from communities.pull.time_slice import TimeSlice


@dataclass
class Reader:
    community: Community
    adapter: Adapter
    lease: ActiveLease
    full: bool
    time_slice: TimeSlice
    tally: Tally = field(default_factory=Tally)

    def read(self) -> None:
        state = CommunityState.objects.get(pk=self.community.pk)
        accounts = Account.objects.filter(community=self.community).order_by("pk")
        if isinstance(self.adapter, FeedAdapter):
            self._members(self.adapter, "" if self.full else state.members_cursor)
            self._feedback(self.adapter, "" if self.full else state.feedback_cursor)
            for account in self._in_turn(accounts.filter(backfill_due=True)):
                self._history(account, account.cursor)
        else:
            self._linked_accounts(
                accounts.filter(basis=Basis.RATEE, paused=False), 0 if self.full else state.last_account_read
            )

    def _members(self, adapter: FeedAdapter, cursor: str) -> None:
        """Read the members feed. A full read acts only at its end, since a feed may list outdated items."""
        whole = MemberChanges() if self.full else None
        for page in self._pages(adapter.members, cursor):
            cursor = page.cursor
            with self.lease.writing() as state:
                if page.restarted:
                    self._begin_again(state)
                    whole = MemberChanges()
                if whole:
                    whole.add(page.items, replay=True)
                    continue
                for part in MemberChanges().add(page.items).parts():
                    self.tally.add(part.store(self.community))
                self._save(members_cursor=cursor)
        if whole:
            self._settle_members(whole)
            self._save(members_cursor=cursor)

    def _settle_members(self, whole: MemberChanges) -> None:
        for part in whole.parts():
            with self.lease.writing():
                self.tally.add(part.store(self.community))
        attested = Account.objects.filter(community=self.community, basis=Basis.PARTNER)
        unlisted = [
            pk for pk, id_ in attested.values_list("pk", "member_id").iterator() if id_ not in whole.latest
        ]
        for gone in batched(unlisted):
            with self.lease.writing():
                self.tally.add(end_consent(self.community, attested.filter(pk__in=gone)))

    def _feedback(self, adapter: FeedAdapter, cursor: str) -> None:
        seen = SeenIds() if self.full else None
        from_start = not cursor
        for page in self._pages(adapter.feedback, cursor):
            with self.lease.writing() as state:
                if page.restarted:
                    self._begin_again(state)
                    seen = SeenIds()
                if from_start or page.restarted:  # A read from the start makes backfills needless.
                    due = Account.objects.filter(community=self.community, backfill_due=True)
                    due.update(backfill_due=False)
                    from_start = False
                self._store_feedback(page, seen)
                state.feedback_cursor = page.cursor
                state.save(update_fields=["feedback_cursor"])
        if seen:
            self._remove_unlisted(seen, Feedback.objects.filter(community=self.community))

    def _linked_accounts(self, accounts: QuerySet[Account], after: int) -> None:
        """Read linked accounts one by one. An account's error is shown to its owner, and stops no other."""
        for account in self._in_turn(accounts.filter(pk__gt=after)):
            try:
                self._history(account, "" if self.full else account.cursor, sweep=self.full)
            except AccountError as error:
                Account.objects.filter(pk=account.pk).update(last_error=str(error))
            self._save(last_account_read=account.pk)
        self._save(last_account_read=0)
        if errors := list(accounts.exclude(last_error="").values_list("last_error", flat=True)):
            total = accounts.count()
            kind = PartnerError if len(errors) == total else AccountError
            problem = _("%(failed)d of %(total)d accounts could not be read. %(first)s")
            raise kind(problem % {"failed": len(errors), "total": total, "first": errors[0]})

    def _save(self, **progress: str | int) -> None:
        with self.lease.writing():
            CommunityState.objects.filter(pk=self.community.pk).update(**progress)

    def _history(self, account: Account, cursor: str, *, sweep: bool = False) -> None:
        credentials = json.loads(keys.decrypt(account.encrypted_credentials) or "{}")
        fetch = partial(self.adapter.history, Identity(account.member_id, account.name, credentials))
        row = Account.objects.filter(pk=account.pk)
        if not row.exists():  # Withdrawn since this pull began.
            return
        seen = SeenIds() if sweep else None
        for page in self._pages(fetch, cursor):
            with self.lease.writing():
                self._store_feedback(page, seen)
                if not row.update(cursor=page.cursor, backfill_due=page.more, last_error=""):
                    return
        if seen:
            self._remove_unlisted(seen, Feedback.objects.filter(account=account))

    def _store_feedback(self, page: Page, seen: SeenIds | None) -> None:
        items = [checked(item) for item in page.items]
        self.tally.add(ingest(self.community, items))
        if seen:
            seen.add(item.reference if isinstance(item, Unusable) else item.id for item in items)

    def _remove_unlisted(self, seen: SeenIds, stored: QuerySet[Feedback]) -> None:
        for gone in seen.missing(stored.filter(pulled=True)):
            with self.lease.writing() as state:
                self.tally.removed += remove(state, stored.filter(pk__in=gone, pulled=True))

    def _begin_again(self, state: CommunityState) -> None:
        """Treat a restarted feed as a full read, and make another due in case this one is cut short."""
        state.full_read_due_at = timezone.now()
        state.save(update_fields=["full_read_due_at"])
        self.time_slice.extend()

    def _pages(self, fetch: Callable[[str], Page], cursor: str) -> Iterator[Page]:
        for page in gathered(walk(fetch, cursor)):
            yield page
            if page.more:
                self.time_slice.give_way_if_over()

    def _in_turn(self, accounts: QuerySet[Account]) -> Iterator[Account]:
        """Yield accounts until the time slice ends, but at least one, so that every pull makes progress."""
        for number, account in enumerate(accounts):
            if number:
                self.time_slice.give_way_if_over()
            yield account
