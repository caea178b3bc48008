"""Telling a worker that something is due. The database says what, so a lost message costs only time."""

import logging

from celery import Task
from kombu.exceptions import KombuError

logger = logging.getLogger(__name__)


def nudge(task: Task, community_id: int) -> None:
    try:
        task.apply_async((community_id,), expires=300)
    except (KombuError, OSError) as error:
        logger.warning("The broker cannot be reached (%s); the work stays due.", type(error).__name__)
