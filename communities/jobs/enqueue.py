"""Telling a worker that something is due. The database says what, so a lost message costs only time."""

import logging
import time

from celery import Task
from celery.canvas import Signature
from django.conf import settings
from django.db import transaction
from kombu.exceptions import KombuError

QUIET_SECONDS = 5
"""After a failure nothing is sent for this long, so a request with many messages waits for one timeout."""

logger = logging.getLogger(__name__)
_quiet_until = 0.0


def enqueue(task: Task | Signature, *ids: int) -> None:
    """The message goes once the current transaction, if any, has committed."""
    transaction.on_commit(lambda: send_now(task, *ids))


def send_now(task: Task | Signature, *ids: int) -> bool:
    """Whether the broker took the message."""
    from redis import RedisError  # The import is slow, and most commands send no message.

    global _quiet_until
    if time.monotonic() < _quiet_until:
        return False
    try:
        task.apply_async(ids, expires=settings.ORAS_MESSAGE_SECONDS)
    except (KombuError, RedisError, OSError) as error:
        _quiet_until = time.monotonic() + QUIET_SECONDS
        logger.warning("The broker cannot be reached (%s); the work stays due.", type(error).__name__)
        return False
    return True
