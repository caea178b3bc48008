"""Storing an uploaded feedback file, and having a worker scan it and then import it."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from datetime import timedelta
from functools import partial
from pathlib import Path

from celery import signature
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone
from django.utils.translation import gettext as _

from communities import signals
from communities.db import keys
from communities.files import FileError, ReadOptions, read_options
from communities.files.fields import FIELDS
from communities.imports.importing import import_file
from communities.imports.journal import drop_expired
from communities.imports.survey import survey_file
from communities.imports.undo import UNDO, finish_due_undos
from communities.jobs.enqueue import enqueue
from communities.jobs.leases import ActiveLease, Busy, Job
from communities.models import Community, Import, Upload

IMPORT = Job("import", ttl=timedelta(minutes=3))
MAX_BYTES = 256 * 2**20
CHUNK_BYTES = 2**20
ATTEMPTS = 3
KEPT = timedelta(days=1)


def size_refusal() -> str:
    return _("Files over %d MiB go through the import_feedback command.") % (MAX_BYTES // 2**20)


def keep(community: Community, file: UploadedFile) -> Upload:
    upload = Upload.objects.create(community=community, name=file.name or "")
    for chunk in iter(partial(file.read, CHUNK_BYTES), b""):
        upload.chunks.create(content=keys.cipher().encrypt(chunk))
    return upload


@contextmanager
def on_disk(upload: Upload) -> Iterator[Path]:
    with tempfile.NamedTemporaryFile(prefix="oras-upload-") as file:
        for content in upload.chunks.order_by("pk").values_list("content", flat=True).iterator(1):
            file.write(keys.cipher().decrypt(bytes(content)))
        file.flush()
        yield Path(file.name)


def queue(
    upload: Upload, status: Upload.Status, reading: dict[str, str], places: dict[str, int], *, dry_run: bool
) -> None:
    """Queue an uploaded file for a worker to scan or to import, as `status` says.

    `reading` has the options for reading the file. `places` maps each rating field to its column's index in
    the preview, and fields that it omits are not read.
    """
    chosen = [f"{field}=#{column + 1}" for field, column in places.items()]
    ignored = [f"{field}=-" for field in FIELDS if field not in places]
    upload.options.update(arguments=reading | {"columns": ",".join(chosen + ignored)}, attempts=0)
    upload.status, upload.dry_run, upload.progress = status, dry_run, 0
    upload.report, upload.error = None, ""
    upload.save()
    enqueue(signature("communities.tasks.import_uploads"), upload.community_id)


def _read_options(upload: Upload) -> ReadOptions:
    if "arguments" not in upload.options:  # Release 0.2.0 queued it.
        return read_options(upload.options)
    return read_options(upload.options["arguments"], previewed=True)


def _drop_old() -> None:
    Upload.objects.filter(created_at__lt=timezone.now() - KEPT).exclude(status__in=Upload.WAITING).delete()
    drop_expired()


def due() -> set[int]:
    """Return the ids of the communities with a queued upload or undo that no worker is working on.

    This also deletes old uploads, and the undo records of imports that are too old to undo.
    """
    _drop_old()
    queued = Upload.objects.filter(status__in=Upload.WAITING)
    undoing = Import.objects.filter(status=Import.Status.UNDOING)
    return {
        community_id
        for waiting, job in ((queued, IMPORT), (undoing, UNDO))
        for community_id in waiting.exclude(community__in=job.running().values("community")).values_list(
            "community", flat=True
        )
    }


def import_queued(community_id: int) -> None:
    """Finish a community's requested undos, and then scan or import each of its queued uploads.

    An import that was cut short is still queued, and running it again adds no duplicates.
    """
    finish_due_undos(community_id)
    queued = Upload.objects.filter(community=community_id, status__in=Upload.WAITING).order_by("pk")
    if queued.exists():
        with suppress(Busy), IMPORT.acquire(community_id) as lease:
            while upload := queued.first():
                _work_on(upload, lease)
        signals.changed.send(Community, community_id=community_id)


def _work_on(upload: Upload, lease: ActiveLease) -> None:
    def advance(progress: float) -> None:
        if progress - upload.progress >= 0.01:
            with lease.writing():
                upload.progress = progress
                upload.save(update_fields=["progress"])

    surveying, upload.progress = upload.status == Upload.Status.SURVEY, 0
    # The attempt is counted first, since a killed process records nothing. Queueing again resets the count.
    upload.options["attempts"] = upload.options.get("attempts", 0) + 1
    with lease.writing():
        upload.save(update_fields=["options"])
    try:
        if upload.options["attempts"] > ATTEMPTS:
            raise FileError(_("The import broke off %d times. The worker's log may say why.") % ATTEMPTS)
        with on_disk(upload) as path:
            (_survey if surveying else _import)(upload, path, advance)
    except (FileError, keys.WrongKey) as error:
        upload.status, upload.error = Upload.Status.FAILED, str(error)
        if surveying:
            upload.survey = {"refused_over": getattr(error, "option", None)}
    with lease.writing():
        upload.save()
        if upload.status == Upload.Status.DONE and not upload.dry_run:
            upload.chunks.all().delete()


def _survey(upload: Upload, path: Path, advance: Callable[[float], None]) -> None:
    survey = survey_file(upload.community, path, _read_options(upload), advance)
    upload.status, upload.survey = Upload.Status.DRAFT, asdict(survey)


def _import(upload: Upload, path: Path, advance: Callable[[float], None]) -> None:
    report = import_file(
        upload.community,
        path,
        _read_options(upload),
        name=upload.name,
        user=upload.user,
        invite=bool(upload.options.get("invite")),
        dry_run=upload.dry_run,
        on_progress=advance,
    )
    upload.status, upload.report = Upload.Status.DONE, report.as_json() | {"lines": report.lines()}
