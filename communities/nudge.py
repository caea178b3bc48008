"""Telling a worker that something is due. The database says what, so a lost message costs only time."""

import logging

from celery import Task
from django.db import transaction
from kombu.exceptions import KombuError

logger = logging.getLogger(__name__)


def nudge(task: Task, *ids: int) -> None:
    """The message goes once the current transaction, if any, has committed."""
    transaction.on_commit(lambda: _send(task, ids))


def _send(task: Task, ids: tuple[int, ...]) -> None:
    try:
        task.apply_async(ids, expires=300)
    except (KombuError, OSError) as error:
        logger.warning("The broker cannot be reached (%s); the work stays due.", type(error).__name__)
