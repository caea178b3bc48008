"""Memory and thread settings for commands and workers. They would slow a web process down."""

import ctypes
import gc
import os
import platform

_M_MMAP_THRESHOLD = -3


def for_bulk_work() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The matrices are too small to gain from threads.
    # A batch has fewer objects than this, so it is seldom scanned. That saves a seventh of an import's time.
    gc.set_threshold(250_000)
    if platform.libc_ver()[0] == "glibc":
        # Return large arrays to the system when they are freed. That saves an eighth of the peak memory where
        # one member has a million ratings.
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 2**20)
