"""Sending Celery messages that wake a worker.

The database records which work is due, so a lost message only delays that work.
"""

import logging
import time

from celery import Task
from celery.canvas import Signature
from django.conf import settings
from django.db import transaction
from kombu.exceptions import KombuError

QUIET_SECONDS = 5
"""How long no message is sent after the broker could not be reached.

A web request that sends many messages then waits for only one timeout.
"""

logger = logging.getLogger(__name__)
_quiet_until = 0.0


def enqueue(task: Task | Signature, *ids: int) -> None:
    """Enqueue a Celery task with the arguments `ids`, once the current transaction (if any) has committed."""
    transaction.on_commit(lambda: send_now(task, *ids))


def send_now(task: Task | Signature, *ids: int) -> bool:
    """Send a Celery task to the broker at once, and return whether the broker took it."""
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
