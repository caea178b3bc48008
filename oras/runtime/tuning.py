"""Process settings for bulk work: commands and workers. Web processes are better off without them."""

import ctypes
import gc
import os
import platform

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def for_bulk_work() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its threads would only spin on matrices this small.
    gc.set_threshold(50_000)  # At the default of 700, a batch of records is gone over many times.
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        # Otherwise it keeps the memory of arrays that are freed, which adds a third to the peak of a pass.
        libc.mallopt(_M_MMAP_THRESHOLD, 2**20)
        libc.mallopt(_M_TRIM_THRESHOLD, 2**24)  # But it need not hand back, and fetch again, every small one.
