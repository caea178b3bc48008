"""Fetching feedback account by account, from a service such as eBay where users link their own accounts.

The service limits requests per day, so this module also chooses which accounts to read.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from communities.adapters.base import AccountError, Identity, Page, PartnerError, Throttled
from communities.db import keys
from communities.feedback.records import is_storable
from communities.models import Account, Feedback
from communities.models.people import Basis
from communities.pull.budget import NEW, ROUND, WANTED, BudgetMeter, BudgetSpent
from communities.pull.reader import Reader

LOOKED_UP_WITHIN = timedelta(days=1)
ACTIVE_WITHIN = timedelta(days=7)
IDLE_READ_EVERY = timedelta(days=1)
RETRY_AFTER = {False: timedelta(minutes=15), True: timedelta(hours=6)}
"""How long to wait before retrying an account, keyed by whether its error is permanent."""
THROTTLED_SECONDS = 300
SERVICE_ERRORS_IN_A_ROW = 3
"""How many accounts in a row must fail, through no fault of their own, to show that the service is down."""


@dataclass
class LinkedReader(Reader):
    everyone: bool = False
    """Whether to read every account that the budget has room for, even those that are not due."""
    postponed: int = 0

    def read(self) -> None:
        meter = BudgetMeter(self.community, self.adapter)
        accounts = self.community.accounts.filter(basis=Basis.RATEE, paused=False)
        tried, in_a_row = set[int](), 0
        for account in self.in_turn(self._due(accounts, meter, tried)):
            tried.add(account.pk)
            try:
                self._read_account(account)
                in_a_row = 0
            except Throttled as error:
                if not isinstance(error, BudgetSpent):
                    meter.pause(error.retry_after or THROTTLED_SECONDS)
                tried.remove(account.pk)
                break
            except PartnerError as error:
                retry_at = timezone.now() + RETRY_AFTER[error.permanent]
                accounts.filter(pk=account.pk).update(last_error=str(error), retry_at=retry_at)
                in_a_row = 0 if isinstance(error, AccountError) else in_a_row + 1
                if in_a_row == SERVICE_ERRORS_IN_A_ROW or (in_a_row and error.retry_after):
                    raise
        total = accounts.count()
        self.postponed = max(0, total - len(tried)) if self.everyone else 0
        if errors := list(accounts.exclude(last_error="").values_list("last_error", flat=True)):
            kind = PartnerError if len(errors) == total else AccountError
            problem = _("%(failed)d of %(total)d accounts could not be read. %(first)s")
            raise kind(problem % {"failed": len(errors), "total": total, "first": errors[0]})

    def _due(self, accounts: QuerySet[Account], meter: BudgetMeter, tried: set[int]) -> Iterator[Account]:
        """Yield the linked accounts to fetch now, for as long as the daily request budget allows.

        New accounts come first, then those that were lately looked up or rated, then the rest. In each group,
        the account that has gone longest unread comes first.
        """
        now = timezone.now()
        if not self.everyone:
            accounts = accounts.exclude(retry_at__gt=now)
        accounts = accounts.order_by(F("read_at").asc(nulls_first=True), "pk")
        rated = Feedback.objects.filter(account=OuterRef("pk"), time__gt=(now - ACTIVE_WITHIN).timestamp())
        asked = Account.objects.filter(pk=OuterRef("pk"), ratee__look_ups__at__gt=now - LOOKED_UP_WITHIN)
        unread = accounts.exclude(read_at__gt=now - timedelta(minutes=self.community.pull_minutes))
        idle = accounts.exclude(read_at__gt=now - IDLE_READ_EVERY, last_error="")
        for purpose, candidates in (
            (NEW, accounts.filter(backfill_due=True)),
            (WANTED, unread.filter(Q(Exists(asked)) | Q(Exists(rated)))),
            (ROUND, accounts if self.everyone else idle),
        ):
            meter.purpose, paced = purpose, not (self.everyone and purpose == ROUND)
            for account in candidates.exclude(pk__among=tried)[: meter.allowance(purpose, paced=paced)]:
                if not meter.allowance(purpose, paced=paced):
                    break
                yield account

    def _read_account(self, account: Account) -> None:
        """Fetch and store the new feedback of one account that a user has linked.

        From time to time the account's whole history is read again, to find removed ratings: daily, or as
        seldom as weekly for a long history.
        """
        row, now = Account.objects.filter(pk=account.pk), timezone.now()
        stored = account.feedback.aggregate(all=Count("pk"), held=Count("held_at"))
        every = timedelta(days=min(7, 1 + stored["all"] // 100))
        overdue = account.full_read_at is None or now - account.full_read_at >= every
        full = self.full or stored["held"] or (overdue and not account.backfill_due)
        cursor = "" if full else account.cursor
        tokens = keys.decrypt(account.encrypted_credentials) or "{}"
        identity = Identity(account.member_id, account.name, json.loads(tokens))

        def fetch(place: str) -> Page:
            page = self.adapter.history(identity, place)
            # A full read that breaks off resumes as an ordinary one, so that it ends.
            if not cursor and not place:
                row.update(full_read_at=now)
            if full and page.more:
                self.time_slice.extend()
            return _with_stored_times(account, page)

        try:
            self.history(account, fetch, cursor, sweep=bool(full and stored["all"]))
        finally:
            # The renewed tokens are saved, unless the account was linked anew meanwhile.
            if identity.credentials != json.loads(tokens):
                renewed = keys.encrypt(json.dumps(identity.credentials))
                row.filter(encrypted_credentials=account.encrypted_credentials).update(
                    encrypted_credentials=renewed
                )
        if full and account.feedback.exclude(held_at=None).exists():
            raise AccountError(
                _("The service no longer lists many of this account's ratings."), permanent=True
            )
        row.update(read_at=now, retry_at=None)


def _with_stored_times(account: Account, page: Page) -> Page:
    """Return a page of fetched ratings in which each estimated time is replaced by the time already stored.

    An estimate could otherwise change a stored rating's time on every read.
    """
    estimated = [str(item.get("id")) for item in page.items if item.get("time_is_estimate")]
    ids = filter(is_storable, estimated)
    times = dict(account.feedback.filter(external_id__among=ids).values_list("external_id", "time"))
    items = [
        item | {"time": times[id_]} if (id_ := str(item.get("id"))) in times else item for item in page.items
    ]
    return replace(page, items=items)
