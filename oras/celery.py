"""The Celery app, which `run worker` and `run beat` start."""

import os
import warnings
from typing import Any

from celery import Celery, signals
from celery.exceptions import SecurityWarning
from django.db import connection

from oras.runtime import tuning

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "oras.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # They would load every page's code into the worker.

UNWIND_SECONDS = 2

# The advice to use --uid is about pickled messages, and these are JSON that carries one number.
warnings.filterwarnings("ignore", "You're running the worker with superuser privileges", SecurityWarning)

app = Celery("oras")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()


@signals.setup_logging.connect
def keep_logging(**kwargs: Any) -> None:
    """With any receiver here, Celery leaves the levels and formats of the settings alone."""


@signals.worker_init.connect
def tune(**kwargs: Any) -> None:
    tuning.for_bulk_work()


@signals.worker_ready.connect
def look_for_work(**kwargs: Any) -> None:
    """The scheduler's first tick may be many seconds away."""
    from communities.jobs.enqueue import enqueue

    for name in app.conf.beat_schedule:
        if ".dispatch_" in name:
            enqueue(app.tasks[name])
    connection.close()  # Nothing checks this thread's connection, and `stop_at_once` needs a good one.


@signals.worker_shutting_down.connect
def stop_at_once(**kwargs: Any) -> None:
    """Celery would wait for every job to end, and idle for seconds. Any job can be resumed, so none need."""
    from communities.jobs.leases import hand_back

    hand_back(UNWIND_SECONDS)
    os._exit(0)
