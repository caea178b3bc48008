"""Starts a real worker for each line of input, by forking: loading Python for each would take seconds."""

import os
import signal
import sys

import django

from oras.celery import app

if __name__ == "__main__":
    django.setup()
    from oras.runtime.processes import WORKER_COMMAND

    app.loader.import_default_modules()
    import celery.apps.worker
    import celery.bin.celery
    import celery.worker.consumer  # noqa: F401

    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    for _ in sys.stdin:
        if pid := os.fork():
            print(pid, flush=True)
        else:
            os.dup2(2, 1)
            os._exit(app.start(WORKER_COMMAND[1:]))
