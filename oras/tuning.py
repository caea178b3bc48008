"""Process settings for bulk work: commands and workers. Web processes are better off without them."""

import ctypes
import gc
import os
import platform

_M_MMAP_THRESHOLD = -3


def for_bulk_work() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its threads would only spin on matrices this small.
    gc.set_threshold(50_000)  # At the default of 700, a batch of records is gone over many times.
    if platform.libc_ver()[0] == "glibc":
        # Otherwise it keeps the memory of arrays that are freed, which adds a third to the peak of a pass.
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 2**20)
