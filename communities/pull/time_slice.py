"""Sharing a worker's threads between communities, so that a large one cannot starve the others."""

import time
from contextlib import ExitStack
from threading import BoundedSemaphore

UNBROKEN_AT_ONCE = 3
"""In one process. A worker has more threads than this, so some are always left for pulls that give way."""

_unbroken = BoundedSemaphore(UNBROKEN_AT_ONCE)


class OutOfTime(Exception):
    """The pull gives way to other communities. The next one carries on from its cursors."""


class TimeSlice(ExitStack):
    """The time that one pull may take. Use in `with`."""

    def __init__(self, seconds: float | None = None) -> None:
        super().__init__()
        self._deadline = None if seconds is None else time.monotonic() + seconds

    def extend(self) -> bool:
        """Ask to go on to the end, as a full read must: what it has listed lives only in memory."""
        if self._deadline is not None and _unbroken.acquire(blocking=False):
            self.callback(_unbroken.release)
            self._deadline = None
        return self._deadline is None

    def give_way_if_over(self) -> None:
        if self._deadline is not None and time.monotonic() > self._deadline:
            raise OutOfTime
