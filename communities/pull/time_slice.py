"""Sharing a worker's threads between communities, so that a large one cannot starve the others."""

import time
from contextlib import ExitStack
from threading import BoundedSemaphore

UNBROKEN_AT_ONCE = 3
"""How many pulls in one process may run with no deadline at once. Other threads stay free for the rest."""

_unbroken = BoundedSemaphore(UNBROKEN_AT_ONCE)


class OutOfTime(Exception):
    """A pull has used up its time and yields to other communities. The next pull resumes from its cursors."""


class TimeSlice(ExitStack):
    """A context manager that limits how long one pull may run."""

    def __init__(self, seconds: float | None = None) -> None:
        super().__init__()
        self._deadline = None if seconds is None else time.monotonic() + seconds

    def extend(self) -> bool:
        """Lift the deadline if few other pulls have, and return whether it is lifted.

        A full read needs this, since it cannot be resumed.
        """
        if self._deadline is not None and _unbroken.acquire(blocking=False):
            self.callback(_unbroken.release)
            self._deadline = None
        return self._deadline is None

    def give_way_if_over(self) -> None:
        if self._deadline is not None and time.monotonic() > self._deadline:
            raise OutOfTime
