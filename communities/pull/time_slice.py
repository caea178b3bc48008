"""Sharing a worker's threads between communities, so that a large one cannot starve the others."""

import time
from contextlib import ExitStack
from threading import BoundedSemaphore

UNBROKEN_AT_ONCE = 3
"""How many pulls in one process may outrun their slice. A worker's other threads stay free for the rest."""

_unbroken = BoundedSemaphore(UNBROKEN_AT_ONCE)


class OutOfTime(Exception):
    """The pull gives way to other communities. The next one carries on from its cursors."""


class TimeSlice(ExitStack):
    """The time that one pull may take. Use in `with`."""

    def __init__(self, seconds: float | None = None) -> None:
        super().__init__()
        self._deadline = None if seconds is None else time.monotonic() + seconds

    def extend(self) -> bool:
        """Lift the deadline if a slot is free. A full read needs that, since it cannot be resumed."""
        if self._deadline is not None and _unbroken.acquire(blocking=False):
            self.callback(_unbroken.release)
            self._deadline = None
        return self._deadline is None

    def give_way_if_over(self) -> None:
        if self._deadline is not None and time.monotonic() > self._deadline:
            raise OutOfTime
