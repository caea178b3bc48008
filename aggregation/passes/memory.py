"""Returning freed memory to the operating system, to lower the peak of a large pass."""

import ctypes
import gc
import platform

from django.db import connection


def hand_back_idle_memory() -> None:
    gc.collect(1)  # The import before a pass leaves its last batch in a reference cycle.
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA shrink_memory")
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).malloc_trim(0)
