"""Refusals and consistency. tests/upgrade restores whole portals."""

import gzip
import io
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.management import CommandError
from django.db import connection

from communities.db.keys import WrongKey
from communities.models import Feedback
from oras.backup import CannotRestore, dump, load, writer
from tests.portal import add_community, record, run, store


@pytest.fixture
def bazaar(transactional_db):
    community = add_community("bazaar")
    store(community, record(amount=0.1 + 0.2))
    return community


def backup_lines():
    dump(file := io.BytesIO())
    return [json.loads(line) for line in gzip.decompress(file.getvalue()).splitlines()]


def rows_of(table, lines):
    place = next(n for n, line in enumerate(lines) if isinstance(line, dict) and line.get("table") == table)
    return [dict(zip(lines[place]["columns"], row, strict=True)) for row in lines[place + 1]]


def test_writes_go_on_during_a_backup_and_are_not_in_it(bazaar, monkeypatch):
    def write():
        store(bazaar, record(ratee="bo"), finish=False)
        connection.close()

    def between_tables(model):
        if model._meta.db_table == "communities_account":
            with ThreadPoolExecutor() as thread:
                thread.submit(write).result()

    monkeypatch.setattr(writer, "last_id", between_tables)
    assert [row["amount"] for row in rows_of("communities_feedback", backup_lines())] == [0.1 + 0.2]
    assert Feedback.objects.count() == 2


def test_a_backup_overwrites_nothing_and_a_failed_one_leaves_no_file(bazaar, tmp_path, settings):
    (kept := tmp_path / "kept").write_text("mine")
    with pytest.raises(CommandError, match="exists"):
        run("backup", kept)
    settings.ORAS_RATER_KEY = "made up on the spot"
    with pytest.raises(WrongKey, match="rater key"):
        run("backup", tmp_path / "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, "This portal has data"),
        ({"format": "oras-backup 2"}, "not a backup that this release can read"),
        ({"migrations": [["oras", "9999_future"]]}, "later release: it has oras.9999_future"),
        ({"keys": {"secret": "another"}}, "ORAS_SECRET_KEY is not the backup's"),
    ],
)
def test_a_restore_is_refused_with_its_cause(bazaar, change, words, monkeypatch, settings):
    monkeypatch.setenv("ORAS_SECRET_KEY", settings.SECRET_KEY)
    header = backup_lines()[0] | change
    with pytest.raises(CannotRestore, match=words):
        load(io.BytesIO(gzip.compress(json.dumps(header).encode())))
    assert Feedback.objects.count() == 1


@pytest.mark.parametrize(
    "content", [b"", b"rater,ratee\n", gzip.compress(b"\xff"), gzip.compress(b"[]")], ids=range(4)
)
def test_another_file_is_not_taken_for_a_backup(content):
    with pytest.raises(CannotRestore, match="not a backup"):
        load(io.BytesIO(content))
