"""Leases: expiring locks in the database that let one process at a time run each job of a community.

The holder checks that it still has its lease in every transaction that it writes in. A lease can therefore be
taken over at any moment, and a process that was killed or has stalled does no harm.
"""

import math
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from threading import Event
from typing import TypeVar

from django.conf import settings
from django.db import Error, transaction
from django.db.models import QuerySet
from django.utils import timezone

from communities.models import CommunityState, Lease

T = TypeVar("T")

_holders: set[uuid.UUID] = set()
_stopping = Event()


class Busy(Exception):
    """Raised when a job cannot start or go on, because another process has its lock (lease)."""


@dataclass(frozen=True)
class Job:
    name: str
    ttl: timedelta
    """The time to live of a lease that is not renewed. ORAS_LEASE_SECONDS overrides it."""

    def renewed_until(self) -> datetime:
        return timezone.now() + (timedelta(seconds=settings.ORAS_LEASE_SECONDS) or self.ttl)

    def running(self) -> QuerySet[Lease]:
        return Lease.objects.filter(job=self.name, until__gt=timezone.now())

    def interrupt(self, community_id: int) -> None:
        """Stop this job for a community by deleting its lease, so that the job's next write raises Busy."""
        Lease.objects.filter(job=self.name, community_id=community_id).delete()

    @contextmanager
    def acquire(
        self, community_id: int, *, take_over: bool = False, wait: float = 0
    ) -> Iterator["ActiveLease"]:
        """Hold this job's lock (lease) for a community during a `with` block.

        Raises Busy if another process still has it after `wait` seconds. `take_over` takes it from that
        process at once.
        """
        deadline = time.monotonic() + wait
        while not (lease := self._take(community_id, take_over)):
            if time.monotonic() >= deadline:
                raise Busy
            time.sleep(0.2)
        _holders.add(lease.holder)
        try:
            yield lease
        finally:
            with suppress(Error):  # A lease that cannot be deleted expires.
                Lease.objects.filter(holder=lease.holder).delete()
            _holders.discard(lease.holder)

    def _take(self, community_id: int, take_over: bool) -> "ActiveLease | None":
        if _stopping.is_set():
            raise Busy
        with transaction.atomic():
            CommunityState.lock(community_id)
            if not take_over and self.running().filter(community_id=community_id).exists():
                return None
            abandoned = Lease.objects.filter(job=self.name, community_id=community_id).exists()
            lease = ActiveLease(self, community_id, after_crash=abandoned and not take_over)
            self.interrupt(community_id)
            until = self.renewed_until()
            Lease.objects.create(job=self.name, community_id=community_id, holder=lease.holder, until=until)
        return lease

    def run_now(self, community_id: int, work: Callable[["ActiveLease"], T]) -> T:
        """Run `work` in this process, taking the job's lock (lease) from any worker that has it.

        If the lease is lost while `work` runs, wait until it is free and start `work` again.
        """
        take_over = True
        while not _stopping.is_set():
            with suppress(Busy), self.acquire(community_id, take_over=take_over, wait=math.inf) as lease:
                return work(lease)
            take_over = False
        raise Busy


@dataclass(frozen=True)
class ActiveLease:
    job: Job
    community_id: int
    after_crash: bool = False
    """Whether the previous holder let its lease expire without releasing it, which suggests a crash."""
    holder: uuid.UUID = field(default_factory=uuid.uuid4)

    @contextmanager
    def writing(self) -> Iterator[CommunityState]:
        """Open a transaction for the job's writes, with the community locked and the job's lease renewed.

        Yields the community's state. Raises Busy if this process no longer has the lease.
        """
        if _stopping.is_set():
            raise Busy
        with transaction.atomic():
            try:
                state = CommunityState.lock(self.community_id)
            except CommunityState.DoesNotExist:
                raise Busy from None
            if not Lease.objects.filter(holder=self.holder).update(until=self.job.renewed_until()):
                raise Busy
            yield state


def hand_back(seconds: float) -> None:
    """Stop this process's background jobs and release their locks (leases), before the process exits.

    Each job stops at its next write. Leases that are still held after `seconds` are released anyway.
    """
    _stopping.set()
    deadline = time.monotonic() + seconds
    while _holders and time.monotonic() < deadline:
        time.sleep(0.02)
    with suppress(Error):
        Lease.objects.filter(holder__in=list(_holders)).delete()
