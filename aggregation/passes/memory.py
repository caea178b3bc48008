"""A pass over a large community needs much memory, so it first hands back what earlier steps left idle."""

import ctypes
import platform

from django.db import connection


def hand_back_idle_memory() -> None:
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA shrink_memory")
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).malloc_trim(0)
