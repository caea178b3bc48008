"""Database locks for changing who owns accounts and e-mail addresses.

To avoid deadlocks, a transaction locks communities first, and calls `lock_identities` after that.
"""

from django.db import connection

from communities.models import CommunityState

_LOCK = 0x4F524153


def lock_identities() -> None:
    """Lock the ownership of accounts and addresses until the transaction ends.

    A community's lock is not enough, since one ratee can have accounts in several. Take this lock after any
    community's. It does nothing on SQLite, where a transaction already excludes all others.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_LOCK])


def lock_everything() -> None:
    """Lock every community, and the ownership of accounts and addresses, until the transaction ends.

    Use it for a change that may affect any community.
    """
    list(CommunityState.objects.select_for_update().order_by("pk"))
    lock_identities()
