"""Garbage collector and thread settings for commands and workers."""

import gc
import os


def for_bulk_work() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The matrices are too small to gain from threads.
    # A batch has fewer objects than this, so it is seldom scanned. That saves a seventh of an import's time.
    gc.set_threshold(250_000)
