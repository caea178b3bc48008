"""The liveness and readiness probes. Neither asks Redis, since look-ups work without it."""

import functools
import logging
import shutil
import uuid
from pathlib import Path

from django.core.cache import cache
from django.db import Error, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from communities.db.keys import WrongKey
from oras.runtime.key_checks import check_keys

MIN_FREE_BYTES = 2**20

logger = logging.getLogger(__name__)


@require_safe
def alive(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"})


@require_safe
def ready(request: HttpRequest) -> JsonResponse:
    status = _readiness()
    return JsonResponse({"status": status}, status=200 if status == "ok" else 503)


def is_migrated() -> bool:
    return _latest_migrations() <= MigrationRecorder(connection).applied_migrations().keys()


def _readiness() -> str:
    """Return "ok" if the portal can serve requests, or else a short reason such as "disk full".

    The database must also accept writes, since look-ups are logged and counted in it.
    """
    try:
        if connection.vendor == "sqlite":
            folder = Path(connection.settings_dict["NAME"]).parent
            if shutil.disk_usage(folder).free < MIN_FREE_BYTES:
                return "disk full"
        if not is_migrated():
            return "migrations pending"
        probe = f"ready:{uuid.uuid4()}"
        if not cache.add(probe, True):  # The cache is a table, and reports a failed write as False.
            return "database not writable"
        cache.delete(probe)
        check_keys()
    except WrongKey as error:
        logger.error("%s", error)
        return "wrong keys"
    except (Error, OSError):
        return "database unreachable"
    return "ok"


@functools.cache
def _latest_migrations() -> set[tuple[str, str]]:
    return set(MigrationLoader(None).graph.leaf_nodes())
