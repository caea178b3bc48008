import gzip
import json
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from communities import tasks
from communities.models import Feedback, Import, Upload, UploadChunk
from tests.portal import ALEX, add_community, form_values, score, sign_up

FILE = f"""Wer;Von;Note;Tag;Preis
{ALEX};secret-rater;+1;01/02/2024;5
{ALEX};bo;-1;03/02/2024;9
{ALEX};cy;0;soon;1
""".encode()
MAPPING = {"column0": "ratee", "column1": "rater", "column2": "value", "column3": "time", "consent": "on"}


def send(manager, content=FILE):
    return manager.post("/manage/bazaar/import/", {"file": SimpleUploadedFile("<a>.csv", content)}).url


def start(manager, url, **changes):
    page = manager.post(url, form_values(manager.get(url)) | changes, follow=True)
    if Upload.objects.get().status == "queued":
        assert (page["Refresh"], "<progress" in page.text) == ("2", True)
        tasks.import_uploads(Upload.objects.get().community_id)
        page = manager.get(url)
    return page.text


def test_a_file_is_previewed_mapped_checked_and_imported(manager):
    url = send(manager)
    assert "<td>secret-rater</td>" in manager.get(url).text
    assert b"secret-rater" not in bytes(UploadChunk.objects.get().content)

    assert "--date-order" in start(manager, url, **MAPPING)
    page = start(manager, url, date_order="dmy", consent="on", dry_run="")
    assert ("nothing was stored" in page, "<td>4</td>" in page, Feedback.objects.count()) == (True, True, 0)

    assert "2 added, 1 set aside" in start(manager, url, consent="on")
    assert score(model="mean").score == 0.5
    assert not UploadChunk.objects.exists()


def test_a_recognised_column_can_be_ignored(manager):
    url = send(manager, f"ratee,value,time,amount\n{ALEX},+1,2024-02-01,5\n".encode())
    start(manager, url, column3="", consent="on")
    assert Feedback.objects.get().amount is None


def test_consent_and_a_sound_mapping_are_needed(manager):
    url = send(manager)
    assert "required" in start(manager, url, **MAPPING | {"consent": ""})
    assert "Two columns" in start(manager, url, **MAPPING | {"column1": "ratee"})
    assert Upload.objects.get().status == "draft"
    assert "time" in start(manager, url, **MAPPING | {"column3": ""})
    assert Upload.objects.get().status == "failed"


def test_an_unreadable_or_oversized_file_is_refused(manager, monkeypatch):
    assert 'role="alert"' in manager.get(send(manager, b"PK\x03\x04 not a workbook")).text
    monkeypatch.setattr("communities.imports.uploads.MAX_BYTES", 10)
    page = manager.post("/manage/bazaar/import/", {"file": SimpleUploadedFile("a.csv", FILE)})
    assert "import_feedback" in page.text


def test_an_abandoned_upload_is_deleted_after_a_day(manager):
    send(manager)
    tasks.dispatch_uploads()
    assert UploadChunk.objects.exists()
    Upload.objects.update(created_at=timezone.now() - timedelta(hours=25))
    tasks.dispatch_uploads()
    assert not UploadChunk.objects.exists()


def test_a_packed_file_takes_every_option_of_the_command(manager):
    reviews = [
        {"rating": "+1", "date": "2 days ago", "item": "mug", "shop": "a"},
        {"rating": "-1", "date": "3 days ago", "item": "bowl", "shop": "a"},
        {"rating": "-1", "date": "4 days ago", "item": "mug", "shop": "b"},
    ]
    url = send(manager, gzip.compress(json.dumps({"new": reviews, "old": reviews[1:]}).encode()))
    options = {"list_path": "new", "ratee": ALEX, "exported_on": "2024-06-30"}
    options |= {"only": "item=mug\r\nitem=cup", "skip": "shop=b"}
    shown = form_values(manager.post(url, options | {"reread": ""}))
    page = start(manager, url, **shown | {"consent": "on"})
    assert ("1 added, 2 left out" in page, "Columns read" in page) == (True, True)
    assert f"{Feedback.objects.get().rated_at:%F}" == "2024-06-28"


@pytest.mark.parametrize("large", [False, True])
def test_the_manager_sees_who_imported_and_undoes_it(manager, bazaar, monkeypatch, large):
    monkeypatch.setattr("aggregation.pages.manager.upload.UNDONE_WHILE_WAITING", 0 if large else 10)
    start(manager, send(manager), date_order="dmy", **MAPPING)
    page, undo = manager.get("/manage/bazaar/import/").text, {"undo": Import.objects.get().pk}
    assert all(text in page for text in ("&lt;a&gt;.csv", "· manager ·", "--date-order dmy", 'name="undo"'))

    add_community("other").managers.add(manager.user)
    assert "has no import" in manager.post("/manage/other/import/", undo, follow=True).text
    assert sign_up("stranger").post("/manage/bazaar/import/", undo).status_code == 403
    assert Feedback.objects.count() == 2

    page = manager.post("/manage/bazaar/import/", undo, follow=True).text
    assert ("Being undone" if large else "2 removed") in page
    tasks.import_uploads(bazaar.pk)
    assert (Feedback.objects.count(), Import.objects.get().undone, 'name="undo"' in page) == (0, True, False)
