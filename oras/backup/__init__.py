"""Backups that hold the keys and every row, and that restore into either database.

A backup is gzipped JSON Lines. The first line is a header with the applied migrations and the keys. Each
table follows as an object that names its columns, arrays of rows, and an object with its last id.
"""

from oras.backup.reader import CannotRestore, load
from oras.backup.writer import dump

__all__ = ["CannotRestore", "dump", "load"]
