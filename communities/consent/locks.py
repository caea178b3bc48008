"""The order in which a transaction takes its locks: a community's first, then the one on identities."""

from django.db import connection

from communities.models import CommunityState

_LOCK = 0x4F524153


def lock_identities() -> None:
    """Ratees span communities, so a transaction that changes who owns what takes this lock.

    Take it after any community's lock. On SQLite a transaction already excludes all others.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_LOCK])


def lock_everything() -> None:
    """For a change that may reach into any community."""
    list(CommunityState.objects.select_for_update().order_by("pk"))
    lock_identities()
