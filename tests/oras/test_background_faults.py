from contextlib import suppress
from unittest.mock import Mock

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from redis import TimeoutError as RedisTimeout

from communities.imports import uploads
from communities.jobs import enqueue
from communities.models import Upload


def test_many_nudges_wait_for_a_dead_broker_once(transactional_db, monkeypatch):
    monkeypatch.setattr(enqueue, "_quiet_until", 0.0)
    monkeypatch.setattr(enqueue, "QUIET_SECONDS", 3600)
    task = Mock(**{"apply_async.side_effect": RedisTimeout})
    for _ in range(20):
        enqueue.enqueue(task, 1)
    assert task.apply_async.call_count == 1


@pytest.mark.parametrize("crash", [RuntimeError, SystemExit], ids=["an error", "the process ends"])
def test_an_import_that_keeps_crashing_is_shown_as_failed(bazaar, monkeypatch, crash):
    uploads.keep(bazaar, SimpleUploadedFile("a.csv", b"ratee,value,time\nbo,+1,2024-01-01\n"))
    Upload.objects.update(status=Upload.Status.QUEUED)
    monkeypatch.setattr(uploads, "import_file", Mock(side_effect=crash))
    for _ in range(10):
        with suppress(crash):
            uploads.import_queued(bazaar.pk)
    upload = Upload.objects.get()
    assert (upload.status, bool(upload.error)) == (Upload.Status.FAILED, True)
