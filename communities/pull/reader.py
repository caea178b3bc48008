"""Reading a community's feeds of members and ratings.

Each page is stored together with the feed's cursor, so that an interrupted read can resume.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from django.db.models import QuerySet
from django.utils import timezone

from communities.adapters.base import Adapter, FeedAdapter, Identity, Page
from communities.feedback.batch import account_ids
from communities.feedback.ingest import Tally, ingest
from communities.feedback.records import readable_id
from communities.jobs.leases import ActiveLease
from communities.models import Account, Community, CommunityState, Feedback
from communities.models.people import Basis
from communities.pull.held import unhide
from communities.pull.members import MemberChanges
from communities.pull.pages import gathered, walk
from communities.pull.removals import Removals
from communities.pull.seen_ids import SeenIds
from communities.pull.time_slice import TimeSlice


@dataclass
class Reader:
    community: Community
    adapter: Adapter
    lease: ActiveLease
    full: bool
    time_slice: TimeSlice
    tally: Tally
    removals: Removals

    def read(self) -> None:
        """Fetch and store the community's members feed, its feedback feed, and new accounts' older ratings.

        `LinkedReader` overrides this for communities that have no feeds.
        """
        adapter = self.adapter
        assert isinstance(adapter, FeedAdapter)
        state = CommunityState.objects.get(pk=self.community.pk)
        self._members(adapter, "" if self.full else state.members_cursor)
        self._feedback(adapter, "" if self.full else state.feedback_cursor)
        for account in self.in_turn(self.community.accounts.filter(backfill_due=True).order_by("pk")):
            self.history(
                account, partial(adapter.history, Identity(account.member_id, account.name)), account.cursor
            )

    def _members(self, adapter: FeedAdapter, cursor: str) -> None:
        """Fetch the members feed from `cursor`, and store the changes to accounts.

        When the whole feed is read again, nothing is stored until its end, since a later item may supersede
        an earlier one about the same member.
        """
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
                    self._store_members(state, part)
                self._save(members_cursor=cursor)
        if whole:
            self._settle_members(whole)
            # A faulty feed's cursor may be its start, and the next pull would then act on old refusals.
            if not self.community.accounts.exclude(held_at=None).exists():
                self._save(members_cursor=cursor)

    def _settle_members(self, whole: MemberChanges) -> None:
        for part in whole.parts():
            with self.lease.writing() as state:
                self._store_members(state, part)
        attested = Account.objects.filter(community=self.community, basis=Basis.PARTNER)
        stored = attested.values_list("pk", "member_id").iterator()
        self.removals.settle(attested, (pk for pk, id_ in stored if id_ not in whole.latest))

    def _store_members(self, state: CommunityState, changes: MemberChanges) -> None:
        self.tally.add(changes.store(self.community))
        unhide(state, self.community.accounts.filter(member_id__among=changes.latest))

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
                self._store_feedback(state, page, seen)
                state.feedback_cursor = page.cursor
                state.save(update_fields=["feedback_cursor"])
        if seen:  # The feedback of a hidden member stays or goes with that member.
            hidden = self.community.accounts.exclude(held_at=None)
            self._remove_unlisted(seen, self.community.feedback.exclude(account__in=hidden))

    def _save(self, **progress: str | int) -> None:
        with self.lease.writing():
            CommunityState.objects.filter(pk=self.community.pk).update(**progress)

    def history(
        self, account: Account, fetch: Callable[[str], Page], cursor: str, *, sweep: bool = False
    ) -> None:
        """Fetch and store one account's ratings, from `cursor` on.

        With `sweep`, the account's stored ratings that the community no longer lists are removed, or hidden
        if there are suspiciously many.
        """
        row = Account.objects.filter(pk=account.pk)
        if not row.exists():  # Withdrawn since this pull began.
            return
        seen = SeenIds() if sweep else None
        for page in self._pages(fetch, cursor):
            with self.lease.writing() as state:
                self._store_feedback(state, page, seen)
                if not row.update(cursor=page.cursor, backfill_due=page.more, last_error=""):
                    return
        if seen:
            self._remove_unlisted(seen, Feedback.objects.filter(account=account))

    def _store_feedback(self, state: CommunityState, page: Page, seen: SeenIds | None) -> None:
        ids: list[str] = []
        wanted = ids if seen or state.removals_held else None
        strays = self._strays(page) if seen else set()
        items = [item for item in page.items if readable_id(item) not in strays] if strays else page.items
        self.tally.no_consent += len(strays)
        self.tally.add(ingest(self.community, items, listed=wanted))
        if seen:
            seen.add(ids)
            seen.discard(strays)
        if state.removals_held:
            listed = self.community.feedback.filter(external_id__among=ids)
            # The state is read again, as ingest has raised the revision.
            unhide(CommunityState.lock(state.pk), listed)

    def _strays(self, page: Page) -> set[str]:
        """Return the ids of stored ratings that this page now lists for a ratee who has no account.

        They are treated as missing from the feed. If a faulty feed garbles its ratees' ids, the ratings are
        then hidden for review, and not erased at once.
        """
        ratings = [item for item in page.items if isinstance(item, dict) and not item.get("retracted")]
        by_spelling = {str(item.get("ratee")): item for item in ratings}  # Each ratee is parsed only once.
        ratees = {readable_id(item, "ratee") or "" for item in by_spelling.values()} - {""}
        if not (unknown := ratees.difference(account_ids(self.community, ratees))):
            return set()
        latest = {readable_id(item): item for item in page.items}
        rated = ((id_, item) for id_, item in latest.items() if id_ and not item.get("retracted"))
        ids = [id_ for id_, item in rated if readable_id(item, "ratee") in unknown]
        stored = self.community.feedback.filter(pulled=True, external_id__among=ids)
        return set(stored.values_list("external_id", flat=True))

    def _remove_unlisted(self, seen: SeenIds, stored: QuerySet[Feedback]) -> None:
        pulled = stored.filter(pulled=True)
        self.removals.settle(pulled, seen.missing(pulled))

    def _begin_again(self, state: CommunityState) -> None:
        """Prepare for a feed that has restarted from its beginning, and so has to be read whole.

        The time limit is lifted if possible, and another whole read is scheduled in case this one is cut
        short.
        """
        state.full_read_due_at = timezone.now()
        state.save(update_fields=["full_read_due_at"])
        self.time_slice.extend()

    def _pages(self, fetch: Callable[[str], Page], cursor: str) -> Iterator[Page]:
        for page in gathered(walk(fetch, cursor)):
            yield page
            if page.more:
                self.time_slice.give_way_if_over()

    def in_turn(self, accounts: Iterable[Account]) -> Iterator[Account]:
        """Yield the accounts one by one, and raise OutOfTime once this pull's time limit has passed.

        The first account is always yielded, so that every pull makes progress.
        """
        for number, account in enumerate(accounts):
            if number:
                self.time_slice.give_way_if_over()
            yield account
