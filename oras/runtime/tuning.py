"""Memory and thread settings for commands and workers. They would slow a web process down."""

import ctypes
import gc
import os
import platform

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def for_bulk_work() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The matrices are too small to gain from threads.
    gc.set_threshold(250_000)  # More than a batch of records has objects, so the collector seldom scans one.
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        # Return large arrays to the system when they are freed. Keeping them adds a third to a pass's peak.
        libc.mallopt(_M_MMAP_THRESHOLD, 2**20)
        libc.mallopt(_M_TRIM_THRESHOLD, 2**24)  # Keep up to 16 MiB of small freed blocks for reuse.
