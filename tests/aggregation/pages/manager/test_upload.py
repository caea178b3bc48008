from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from communities import tasks
from communities.models import Feedback, Import, Upload, UploadChunk
from tests.aggregation.pages.manager.guide import Guide
from tests.portal import ALEX, add_community, sign_up

FILE = f"ratee,value,time\n{ALEX},+1,01/02/2024\n{ALEX},-1,03/02/2024\n".encode()


def test_an_oversized_file_is_refused(manager, monkeypatch):
    monkeypatch.setattr("communities.imports.uploads.MAX_BYTES", 10)
    page = manager.post("/manage/bazaar/import/", {"file": SimpleUploadedFile("a.csv", FILE)})
    assert "import_feedback" in page.text


def test_an_abandoned_upload_is_deleted_after_a_day(manager):
    Guide(manager, FILE)
    tasks.dispatch_uploads()
    assert UploadChunk.objects.exists()
    Upload.objects.update(created_at=timezone.now() - timedelta(hours=25))
    tasks.dispatch_uploads()
    assert not UploadChunk.objects.exists()


@pytest.mark.parametrize("large", [False, True])
def test_the_manager_sees_who_imported_and_undoes_it(manager, bazaar, monkeypatch, large):
    monkeypatch.setattr("aggregation.pages.manager.upload.UNDONE_WHILE_WAITING", 0 if large else 10)
    Guide(manager, FILE).accept().answer(date_order="dmy").finish()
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
