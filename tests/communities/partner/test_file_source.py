from functools import partial

import pytest

from communities.adapters.base import Identity, PartnerError
from communities.files import ReadOptions
from communities.partner import FileSource, SourceError
from tests import otc
from tests.communities.adapters.standins.server import drain
from tests.communities.partner.serving import serving

HEADER = "rater,ratee,value,time\n"
ROWS = ["bo,ann,5,1700000001\n", "cy,Dee@Example.com,0,1700000002\n", "cy,ann,3,1700000003\n"]


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "feedback.csv"
    path.write_text(HEADER + "".join(ROWS))
    return path


def values(items):
    return [item["value"] for item in items]


def test_every_ratee_consents_without_a_members_file(path):
    with serving(FileSource(path)) as portal:
        assert portal.members("").items == [
            {"id": "ann", "consent": True},
            {"id": "dee@example.com", "consent": True, "email": "dee@example.com"},
        ]
        assert values(portal.feedback("").items) == ["5", "0", "3"]
        assert values(portal.history(Identity("ann"), "").items) == ["5", "3"]
        assert values(portal.history(Identity("DEE@example.com"), "").items) == ["0"]
        assert portal.history(Identity("nobody"), "").items == []


def test_a_cursor_survives_a_restart_and_resumes_after_appended_rows(path):
    with serving(FileSource(path)) as portal:
        cursor = portal.feedback("").cursor
    with serving(FileSource(path)) as portal:
        assert portal.feedback(cursor).items == []
        path.write_text(path.read_text() + "bo,ann,1,1600000000\n")
        page = portal.feedback(cursor)
    assert (values(page.items), page.restarted) == (["1"], False)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([ROWS[0].replace(",5,", ",4,"), *ROWS[1:]], ["4", "0", "3"]),
        (ROWS[1:], ["0", "3"]),
        (ROWS[:1], ["5"]),
    ],
)
def test_an_edit_or_removal_restarts_the_feed_with_the_same_ids(path, rows, expected):
    with serving(FileSource(path)) as portal:
        before = portal.feedback("")
        path.write_text(HEADER + "".join(rows))
        after = portal.feedback(before.cursor)
    assert (values(after.items), after.restarted) == (expected, True)
    assert {(i["id"], i["time"]) for i in after.items} <= {(i["id"], i["time"]) for i in before.items}


@pytest.mark.parametrize("cursor", ["junk", "-1.", "2.00", "9" * 4400], ids=len)
def test_a_foreign_cursor_restarts_the_feed(path, cursor):
    page = FileSource(path).feedback(cursor, 10)
    assert (len(page.items), page.restarted) == (3, True)


def test_identical_rows_stay_two_and_ids_owe_nothing_to_the_rater(path):
    def ids(text):
        path.write_text(HEADER + text)
        return [item["id"] for item in portal.feedback("").items]

    with serving(FileSource(path)) as portal:
        twins = ids(ROWS[0] * 2)
        assert len(set(twins)) == 2
        assert ids(ROWS[0].replace("bo", "zed") * 2) == twins


def test_a_members_file_decides_whose_feedback_is_listed(path, tmp_path):
    members = tmp_path / "members.csv"
    members.write_text("id,email,name,consent\nann,ann@example.com,Ann,yes\n")
    with serving(FileSource(path, members=members)) as portal:
        assert values(portal.feedback("").items) == ["5", "3"]
        members.write_text(members.read_text() + "dee@example.com,,,TRUE\nann,ann@example.com,Ann,no\n")
        assert portal.members("").items == [
            {"id": "ann", "consent": False},
            {"id": "dee@example.com", "consent": True},
        ]
        assert values(portal.feedback("").items) == ["0"]
        assert portal.history(Identity("ann"), "").items == []


@pytest.mark.parametrize("content", [b"", b"id,email\nann,a@example.com\n", b'id,consent\n"ann,yes', b"\xff"])
def test_an_unusable_members_file_is_refused(path, tmp_path, content):
    (tmp_path / "members.csv").write_bytes(content)
    with pytest.raises(SourceError, match=r"members\.csv"):
        FileSource(path, members=tmp_path / "members.csv")


def test_a_retraction_reaches_the_feed_of_its_ratee(path):
    path.write_text("id,ratee,value,time,retracted\nr1,ann,5,1700000001,\nr1,,,,true\n")
    with serving(FileSource(path)) as portal:
        assert portal.history(Identity("ann"), "").items[1:] == [{"id": "r1", "retracted": True}]


def test_a_missing_file_is_a_503_until_it_returns(path):
    with serving(FileSource(path)) as portal:
        cursor = portal.feedback("").cursor
        away = path.rename(path.with_suffix(".old"))
        with pytest.raises(PartnerError, match="503") as caught:
            portal.feedback(cursor)
        away.rename(path)
        assert portal.feedback(cursor).items == []
    assert caught.value.retry_after == 2


def test_a_bad_row_is_reported_by_line_and_no_member_is_logged(path, capsys):
    path.write_text(path.read_text() + "bo,zelda,5,zelda\n")
    with serving(FileSource(path)) as portal:
        assert portal.history(Identity("zelda"), "").items == []
        assert len(portal.feedback("").items) == 3
    log = capsys.readouterr().err
    assert "Line 5, time" in log
    assert "zelda" not in log


@otc.needs_otc
def test_all_of_bitcoin_otc_is_served():
    with serving(FileSource(otc.PATH, ReadOptions(columns="rater,ratee,value,time"))) as portal:
        items, _ = drain(portal.feedback)
        of_35, _ = drain(partial(portal.history, Identity("35")))
    rows = otc.rows()
    assert [(int(i["rater"]), int(i["ratee"]), int(i["value"]), i["time"]) for i in items] == rows
    assert len({item["id"] for item in items}) == 35_592
    assert len(of_35) == sum(row[1] == 35 for row in rows)


def test_a_newly_known_id_column_or_zone_does_not_renumber_the_rows(path):
    def served(header):
        path.write_text(f"{header}\n7,ann,5,2024-03-25 09:00\n")
        with serving(FileSource(path)) as portal:
            return portal.feedback("").items[0]["id"]

    assert served("comment_ID,ratee,value,Date (PST)") == served("ref,ratee,value,Date")


def test_a_username_gives_no_address_and_spam_is_not_served(path):
    path.write_text(
        "seller username,rating,date,status\nmo@example.com,5,1700000001,\nbo,1,1700000002,spam\n"
    )
    with serving(FileSource(path)) as portal:
        assert portal.members("").items == [{"id": "mo@example.com", "consent": True}]
        assert values(portal.feedback("").items) == ["5"]
