"""Backups of the portal's secret keys and every database row, which restore into SQLite or PostgreSQL.

A backup is gzipped JSON Lines. The first line is a header with the applied migrations and the keys. Each
table follows as an object that names its columns, arrays of rows, and an object with its last id.
"""

from oras.backup.reader import CannotRestore, load
from oras.backup.writer import dump

__all__ = ["CannotRestore", "dump", "load"]
