"""Running ANALYZE on PostgreSQL while a community grows fast, to keep the query planner's statistics fresh.

The planner assumes that a community missing from its statistics is tiny, and scans all of its rows for each
batch. A large import then takes quadratic time until autovacuum runs, which waits for a tenth of the table to
change.
"""

from collections import Counter

from django.db import connection, transaction
from django.db.models import Model

FIRST_AT = 10_000

_added = Counter[tuple[type[Model], int]]()


def note_growth(model: type[Model], community_id: int, rows: int) -> None:
    """Count rows added to a community, and run ANALYZE on the table each time the count doubles.

    The count is kept for this process, and the first run is at `FIRST_AT` rows. Only PostgreSQL needs this.
    """
    if connection.vendor == "postgresql":
        # Django logs a failed callback by its __qualname__, which a functools.partial lacks.
        transaction.on_commit(lambda: _committed(model, community_id, rows), robust=True)


def _committed(model: type[Model], community_id: int, rows: int) -> None:
    before = _added[model, community_id]
    _added[model, community_id] = before + rows
    if ((before + rows) // FIRST_AT).bit_length() > (before // FIRST_AT).bit_length():
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {model._meta.db_table}")
