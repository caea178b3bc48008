import itertools
import os
import re

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from aggregation.proof.signing import sign, verified_claims
from communities.db import keys
from communities.imports import uploads
from communities.models import Account, Community, Upload
from oras.mail.notifications import notify
from oras.mail.outbox import queue_mail
from oras.runtime import datadir, rotation
from oras.runtime.processes import claim
from tests.mail import deliver
from tests.oras.users import activate_totp, is_signed_in, sign_in, totp_code
from tests.portal import ALEX, record, run, store

FERNET_TOKEN = re.compile(r"gAAAAA[\w-]+=*")


@pytest.fixture
def restart(tmp_path, settings, monkeypatch):
    """Reads the keys as a new process would, from a data directory of this test's own."""
    monkeypatch.setenv("ORAS_DATA_DIR", str(tmp_path))

    def restart():
        settings.ORAS_CREDENTIALS_KEY = datadir.secret("credentials")
        settings.ORAS_OLD_CREDENTIALS_KEY = datadir.optional_secret("old_credentials")

    restart()
    return restart


@pytest.fixture(autouse=True)
def totp_secret(restart, alex, bazaar):
    """Stores one of every encrypted thing."""
    store(bazaar, record())
    Community.objects.update(encrypted_token=keys.encrypt("token"))
    Account.objects.update(encrypted_credentials=keys.encrypt("grant"))
    uploads.keep(bazaar, SimpleUploadedFile("a.csv", b"content"))
    sign({}, "JWT")
    queue_mail(alex.user, ALEX, "Subject", "Body")
    notify("account", [alex.user.pk], "News")
    return activate_totp(sign_in("alex"))


def plain_texts():
    """Whatever looks encrypted in any column of any table, decrypted with the keys in force."""
    rows = [row for model in apps.get_models() for row in model._base_manager.values_list()]
    text = str([bytes(value) if isinstance(value, memoryview) else value for row in rows for value in row])
    return sorted(map(keys.decrypt, FERNET_TOKEN.findall(text)))


def test_everything_works_under_the_new_key_alone(restart, settings, totp_secret):
    before, old_key = plain_texts(), settings.ORAS_CREDENTIALS_KEY
    assert f"Encrypted {len(before)} values" in run("rotate_credentials_key")
    restart()
    assert (old_key != settings.ORAS_CREDENTIALS_KEY, settings.ORAS_OLD_CREDENTIALS_KEY) == (True, "")
    assert (plain_texts(), len(before) >= 8) == (before, True)

    assert verified_claims(sign({"a": 1}, "JWT"), "JWT") == {"a": 1}
    with uploads.on_disk(Upload.objects.get()) as path:
        assert path.read_bytes() == b"content"
    assert "News" in deliver()[-1].body
    (client := sign_in("alex")).post("/accounts/2fa/authenticate/", {"code": totp_code(totp_secret, 1)})
    assert is_signed_in(client)


@pytest.mark.slow
def test_a_rotation_that_is_killed_at_any_step_loses_nothing(restart, settings, monkeypatch):
    before = plain_texts()
    for fatal_step in itertools.count():
        steps, old_key = itertools.count(), settings.ORAS_CREDENTIALS_KEY
        with monkeypatch.context() as patch:
            for owner, name in (os, "link"), (os, "rename"), (os, "fsync"), (rotation, "_rotated"):
                patch.setattr(owner, name, dying(getattr(owner, name), steps, fatal_step))
            try:
                run("rotate_credentials_key")
                break
            except SystemExit:
                pass
        restart()
        assert plain_texts() == before
        run("rotate_credentials_key")
        restart()
        assert (plain_texts(), settings.ORAS_OLD_CREDENTIALS_KEY) == (before, "")
        assert old_key != settings.ORAS_CREDENTIALS_KEY
    assert fatal_step > 15


def dying(function, steps, fatal_step):
    def call(*arguments, **options):
        if next(steps) == fatal_step:
            raise SystemExit
        return function(*arguments, **options)

    return call


def test_a_key_from_a_variable_is_rotated_with_a_second_variable(restart, settings, monkeypatch):
    before, old_key = plain_texts(), settings.ORAS_CREDENTIALS_KEY
    monkeypatch.setenv("ORAS_CREDENTIALS_KEY", old_key)
    with pytest.raises(CommandError, match="Put its value in ORAS_OLD_CREDENTIALS_KEY"):
        run("rotate_credentials_key")

    monkeypatch.setenv("ORAS_CREDENTIALS_KEY", "a new key")
    monkeypatch.setenv("ORAS_OLD_CREDENTIALS_KEY", "mistyped")
    restart()
    with pytest.raises(CommandError, match=r"Neither.*1 in communities_community\.encrypted_token"):
        run("rotate_credentials_key")

    monkeypatch.setenv("ORAS_OLD_CREDENTIALS_KEY", old_key)
    restart()
    assert "Now unset ORAS_OLD_CREDENTIALS_KEY" in run("rotate_credentials_key")
    monkeypatch.delenv("ORAS_OLD_CREDENTIALS_KEY")
    restart()
    assert plain_texts() == before


def test_values_under_a_lost_key_are_left_behind_only_on_request(restart):
    before = plain_texts()
    Community.objects.update(encrypted_token="under a lost key")
    with pytest.raises(CommandError, match="--skip-unreadable"):
        run("rotate_credentials_key")
    run("rotate_credentials_key", "--skip-unreadable")
    restart()
    assert plain_texts() == [text for text in before if text != "token"]


def test_a_running_portal_is_not_rotated(settings):
    with claim("running", shared=True), pytest.raises(CommandError, match="already running"):
        run("rotate_credentials_key")
    assert datadir.secret("credentials") == settings.ORAS_CREDENTIALS_KEY
