"""The Celery app, which `run worker` and `run beat` start."""

import os
import warnings
from typing import Any

from celery import Celery, signals
from celery.exceptions import SecurityWarning
from django.db import connection

from oras.runtime import tuning

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "oras.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # Django's checks would import every view into the worker.

UNWIND_SECONDS = 2  # How long a stopping worker waits for its jobs to release their leases.

# Celery warns that running as root is unsafe with pickled messages. These are JSON.
warnings.filterwarnings("ignore", "You're running the worker with superuser privileges", SecurityWarning)

app = Celery("oras")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()


@signals.setup_logging.connect
def keep_logging(**kwargs: Any) -> None:
    """Keep Django's logging set-up. Celery replaces it unless this signal has a receiver."""


@signals.worker_init.connect
def tune(**kwargs: Any) -> None:
    tuning.for_bulk_work()


@signals.worker_ready.connect
def look_for_work(**kwargs: Any) -> None:
    """Run the dispatch tasks when a worker starts, rather than wait for the scheduler's next tick."""
    from communities.jobs.enqueue import enqueue

    for name in app.conf.beat_schedule:
        if ".dispatch_" in name:
            enqueue(app.tasks[name])
    connection.close()  # Left open, it could be stale by the time `stop_at_once` uses it.


@signals.worker_shutting_down.connect
def stop_at_once(**kwargs: Any) -> None:
    """Exit the worker on shutdown without finishing its jobs, after releasing their locks (leases).

    Celery would wait for running jobs, but another worker can resume them.
    """
    from communities.jobs.leases import hand_back

    hand_back(UNWIND_SECONDS)
    os._exit(0)
