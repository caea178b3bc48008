"""Time limits on fetching from one community, so that a large one cannot make the others wait."""

import time
from contextlib import ExitStack
from threading import BoundedSemaphore

UNBROKEN_AT_ONCE = 3
"""How many pulls in one process may run without a time limit at once, so that other threads stay free."""

_unbroken = BoundedSemaphore(UNBROKEN_AT_ONCE)


class OutOfTime(Exception):
    """Raised when a fetch from one community reaches its time limit, so that other communities get a turn.

    The next fetch resumes from the stored feed cursors.
    """


class TimeSlice(ExitStack):
    """A context manager that holds the time limit for one fetch from a community (a pull)."""

    def __init__(self, seconds: float | None = None) -> None:
        super().__init__()
        self._deadline = None if seconds is None else time.monotonic() + seconds

    def extend(self) -> bool:
        """Try to remove this pull's time limit, and return whether it now has none.

        That fails if `UNBROKEN_AT_ONCE` other pulls have already removed theirs. Reading a whole feed to find
        removals needs this, since such a read cannot be resumed.
        """
        if self._deadline is not None and _unbroken.acquire(blocking=False):
            self.callback(_unbroken.release)
            self._deadline = None
        return self._deadline is None

    def give_way_if_over(self) -> None:
        if self._deadline is not None and time.monotonic() > self._deadline:
            raise OutOfTime
