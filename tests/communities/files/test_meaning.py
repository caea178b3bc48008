"""Rows that are left out, placeholders, loose dates, and faults that cost a cell or a row."""

import json
from datetime import UTC, datetime, timedelta

import pytest

from communities.feedback.records import Record, Retraction
from communities.files import FileError, read_options
from communities.files.legacy import legacy_records

ROW = "ann,5,1700000000"


def moments(file):
    return [datetime.fromtimestamp(row.record.time, UTC).isoformat(" ")[:16] for row in file]


@pytest.mark.parametrize(
    ("header", "kept", "marked", "cause"),
    [
        ("curated", "ok", "spam", "spam"),
        ("Review Status", "Published", "Pending", "unapproved"),
        ("state", "TX", "unpublished", "unapproved"),
        ("comment_approved", "1", "0", "unapproved"),
        ("comment_approved", "1", "post-trashed", "trash"),
        ("published", "2024-01-01", "FALSE", "unapproved"),
        ("isDeleted", "false", "true", "deleted"),
        ("deleted_at", "0000-00-00 00:00:00", "2024-01-01", "deleted"),
        ("is_spam", "", "1", "spam"),
        ("Seller consent", "yes", "No", "no_consent"),
    ],
)
@pytest.mark.parametrize("columns", ["", "ratee=#1,value=#2,time=#3"])
def test_a_marked_row_is_left_out_and_counted(read, header, kept, marked, cause, columns):
    file = read(f"ratee,value,time,{header}\n{ROW},{marked}\n{ROW},{kept}\nann,,,{marked}\n", columns=columns)
    assert [row.line for row in file] == [3]
    assert (file.total, file.left_out, file.problems) == (3, {cause: 2}, [])
    assert [row.left_out for row in file.every_row()] == [cause, ""]
    assert f"{header!r}" in next(note for note in file.notes if "(2 times, first on line 2)" in note)


@pytest.mark.parametrize(("header", "cell"), [("Order status", "pending"), ("marketing consent", "no")])
def test_a_mark_on_something_else_leaves_the_row_in(read, header, cell):
    assert len(list(read(f"ratee,value,time,{header}\n{ROW},{cell}\n"))) == 1


def test_a_retraction_gets_through_whatever_its_status(read):
    [row] = read("id,retracted,status,removed because\n7,yes,deleted,2024-01-01\n")
    assert row.record == Retraction("7")


@pytest.mark.parametrize(
    ("options", "lines"),
    [
        ({"only": ("Shop region=eu",)}, [2]),
        ({"only": ("shop_region=EU", "#4=US")}, [2, 3]),
        ({"only": ("Shop region=EU", "value=4.0")}, []),
        ({"skip": ("Shop region=US", "Shop region=")}, [2]),
        ({"only": ("status=pending",)}, [5]),
        ({"only": ("consent=no",)}, []),
    ],
)
def test_only_and_skip(read, options, lines):
    rows = ["EU,ok,yes", "US,ok,yes", ",ok,yes", "EU,pending,yes", "EU,ok,no"]
    text = "ratee,value,time,Shop region,status,consent\n" + "".join(f"{ROW},{row}\n" for row in rows)
    file = read(text, **options)
    assert [row.line for row in file] == lines
    assert file.left_out.total() == 5 - len(lines)


@pytest.mark.parametrize(
    ("option", "given", "message"),
    [
        ("only", ("region",), "takes COLUMN=VALUE"),
        ("skip", ("region=EU",), "The headers are 'ratee'"),
        ("exported_on", "01/02/2024", "such as 2024-06-30"),
        ("exported_on", "2999-01-01", "not in the future"),
    ],
)
def test_a_bad_option_is_named(read, option, given, message):
    with pytest.raises(FileError, match=message) as caught:
        read(f"ratee,value,time\n{ROW}\n", **{option: given})
    assert caught.value.option == option


def test_a_form_gives_one_condition_a_line():
    assert read_options({"only": "a=1\r\n\r\nb=2"}).only == ("a=1", "b=2")


def test_a_placeholder_is_no_rater(read):
    shared = ["[deleted]", "ANONYMOUS", "Inactive Etsy Member", "A Google User", "deleted_user", "Guest"]
    own = ["Anon Smith", "user17", "Google"]
    for names in shared + own, ["Anonymous", "user17"]:
        file = read("ratee,value,time,rater\n" + "".join(f"{ROW},{name}\n" for name in names))
        assert [row.record.rater for row in file] == [name if name in own else None for name in names]
        assert "placeholder" in " ".join(file.notes)


@pytest.mark.parametrize(
    ("header", "handles"),
    [("seller username", True), ("Seller user name", True), ("vendorHandle", True), ("seller", False)],
)
def test_usernames_are_not_addresses(read, header, handles):
    assert read(f"{header},rating,date\nmo@example.com,5,1700000000\n").ratees_are_handles is handles


@pytest.mark.parametrize(
    ("cell", "expected", "note"),
    [
        *[(cell, "2024-03-01 00:00", "first of its month") for cell in ("March 2024", "2024-03", "03/2024")],
        ("2 nights · Stayed in Mar 2024", "2024-03-01 00:00", "first of its month"),
        ("marzo de 2024", "2024-03-01 00:00", "first of its month"),
        ("Reviewed in the United States on March 25, 2024", "2024-03-25 00:00", "text around it"),
        ("Rezension aus Deutschland vom 25. März 2024", "2024-03-25 00:00", "text around it"),
        ("2024年3月25日に日本でレビュー済み", "2024-03-25 00:00", "text around it"),
        ("Posted 25/03/2024 at 2:30 PM by Bo", "2024-03-25 14:30", "text around it"),
        ("a month ago", "2024-02-29 00:00", "counted back from 2024-03-31"),
        ("Edited 3 weeks ago", "2024-03-10 00:00", "counted back"),
        ("vor 2 Jahren", "2022-03-31 00:00", "counted back"),
        ("Yesterday", "2024-03-30 00:00", "counted back"),
        ("Past 6 months", "2023-12-31 00:00", "counted back"),
        ("More than a year ago", "2023-03-31 00:00", "counted back"),
    ],
)
def test_a_loose_date_is_read_with_a_note(read, cell, expected, note):
    file = read(f"ratee\tvalue\ttime\nann\t5\t{cell}\n", exported_on="2024-03-31")
    assert moments(file) == [expected]
    assert note in " ".join(file.notes)


def test_relative_dates_ask_for_the_day_of_the_export(read):
    with pytest.raises(FileError, match="--exported-on") as caught:
        read("ratee,value,time\nann,5,2 days ago\n")
    assert caught.value.option == "exported_on"
    good, bad = read(f"ratee,value,time\n{ROW}\nann,5,2 days ago\n")
    assert (good.record.time, "--exported-on" in bad.cause) == (1700000000, True)


@pytest.mark.parametrize(
    ("header", "hour"),
    [
        ("Created (UTC)", "12"),
        ("date_gmt", "12"),
        ("Date (UTC+02:00)", "10"),
        ("Date (Europe/London)", "11"),
        ("Date (PST)", "19"),
        ("Date et heure", "03"),
    ],
)
def test_a_zone_in_the_header_outranks_the_communitys(read, header, hour):
    text = f"ratee,value,{header}\nann,5,2024-07-01 12:00\nann,5,2024-07-01T12:00Z\n"
    assert moments(read(text, time_zone="Asia/Tokyo")) == [f"2024-07-01 {hour}:00", "2024-07-01 12:00"]


@pytest.mark.parametrize("spell", [datetime.isoformat, lambda moment: str(int(moment.timestamp()))])
def test_a_date_in_the_future_is_named(read, spell):
    soon, later = (spell(datetime.now(UTC) + timedelta(hours=hours)) for hours in (12, 48))
    good, bad = read(f"ratee,value,time\nann,5,{soon}\nann,5,{later}\n")
    assert (good.record.value, bad.line, bad.cause) == ("5", 3, f"{later!r} is in the future")


@pytest.mark.parametrize(
    ("key", "cell"),
    [
        *[("comment", cell) for cell in ("a\0b", "half \ud83d", "x" * 20_001, ["a list"])],
        *[("rater", cell) for cell in ("#NAME?", "1.23457E+11", "x" * 256)],
        *[("amount", cell) for cell in ("Best Offer", -5)],
        *[("id", "#REF!"), ("role", "guest"), ("rater_reputation", "Top"), ("currency", "Pieces of eight")],
        *[("dimensions", "fine"), ("dimensions.speed", "a\0")],
    ],
    ids=lambda value: ascii(value)[:12],
)
def test_a_bad_optional_cell_costs_only_itself(read, key, cell):
    item = {"ratee": "ann", "value": 1, "time": 1700000000, "dimensions.fit": "4", key: cell}
    file = read(json.dumps([item] * 3))
    assert [row.record for row in file] == [Record(None, "ann", "1", 1700000000, dimensions={"fit": "4"})] * 3
    [note] = [note for note in file.notes if "its rating is kept" in note]
    assert note.startswith(f"In {key!r}") and "(3 times" in note


def test_a_damaged_ratee_opens_no_account(read):
    [row] = read("ratee,value,time\nZo\ufffd,5,1700000000\n")
    assert (row.field, row.ratee) == ("ratee", None)


def test_several_bad_cells_in_one_row(read):
    [row] = read(f"ratee,value,time,rater,amount,comment\n{ROW},#REF!,free,Fine\n")
    assert row.record == Record(None, "ann", "5", 1700000000, comment="Fine")


def test_a_thousand_rows_with_one_cause_give_one_message(read):
    rows = "".join(f"ann,5,day {number}\n" for number in range(1000))
    file = read(f"ratee,value,time\n{rows}ann,,1700000000\n")
    assert len(list(file)) == len(list(file)) == 1001
    assert file.problems == [
        "Lines 2, 3, 4, 5, 6, … (1,000 rows), time: 'day 0' is not a date. "
        "Correct the cells, or name another column with --columns time=HEADER.",
        "Line 1002, value: is missing.",
    ]


def test_the_advice_on_other_ratees_works(read):
    text = f"Seller,value,time\n{ROW}\nbo,1,1700000000\n"
    file = read(text, ratee="ann")
    assert len(list(file)) == 2
    assert "--only Seller=ann" in file.problems[0] and "--columns ratee=-" in file.problems[0]
    assert [row.record.value for row in read(text, ratee="ann", only=("Seller=ann",))] == ["5"]
    assert [row.record.ratee for row in read(text, ratee="ann", columns="ratee=-")] == ["ann", "ann"]


def test_a_retraction_without_an_id_says_what_to_do(read):
    text = f"ref,ratee,value,time,retracted\n7,{ROW},yes\n"
    file = read(text)
    assert [row.cause for row in file] == ["a retraction needs the id of the rating that it removes"]
    assert "--columns id=HEADER" in file.problems[0]
    assert [row.record for row in read(text, columns="id=ref")] == [Retraction("7", "ann")]


def test_each_row_can_also_be_read_as_the_first_release_did(read):
    file = read(
        "comment_ID,reviewer,overall,vote,Date (UTC),comment_content,status\n"
        "1,Anonymous,5,2,2024-01-01 09:00,Fine,ok\n"
        "2,bo,4,,2024-01-01 09:00,Late,ok\n"
        "3,cy,1,3,2024-01-01 09:00,Pills,spam\n"
        "4,di,1,3,2999-01-01 09:00,,ok\n",
        ratee="ann",
        time_zone="Asia/Tokyo",
    )
    rows, midnight = list(file.every_row()), datetime(2024, 1, 1, tzinfo=UTC).timestamp()
    assert rows[0].record == Record("1", "ann", "5", midnight + 9 * 3600, comment="Fine")
    assert list(legacy_records(file)) == [
        Record(None, "ann", "2", midnight, "Anonymous"),
        None,
        Record(None, "ann", "3", midnight, "cy"),
        Record(None, "ann", "3", datetime(2999, 1, 1, tzinfo=UTC).timestamp(), "di"),
    ]
