"""Keeping PostgreSQL's planner informed while a community grows fast.

The planner takes a community that its statistics do not know to be tiny, and reads all of it for each batch.
That makes a large intake quadratic until autovacuum comes by, which waits for a tenth of the table to change.
"""

from collections import Counter

from django.db import connection, transaction
from django.db.models import Model

FIRST_AT = 10_000

_added = Counter[tuple[type[Model], int]]()


def note_growth(model: type[Model], community_id: int, rows: int) -> None:
    """The table is analysed each time that the rows this process has added to the community double."""
    if connection.vendor == "postgresql":
        # Django logs a failed callback by its __qualname__, which a functools.partial lacks.
        transaction.on_commit(lambda: _committed(model, community_id, rows), robust=True)


def _committed(model: type[Model], community_id: int, rows: int) -> None:
    before = _added[model, community_id]
    _added[model, community_id] = before + rows
    if ((before + rows) // FIRST_AT).bit_length() > (before // FIRST_AT).bit_length():
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {model._meta.db_table}")
