import json
from operator import attrgetter

import pytest

from communities.feedback.records import Record, Retraction
from communities.files import BadRow, FeedbackFile, FileError, ReadOptions
from tests import otc

PLAIN_ROW = {"id": 1, "ratee": "ann", "value": 5, "time": 1700000000, "rater": "bo"}
PLAIN_ROW |= {"rater_reputation": 1, "amount": 12, "comment": "Fine"}


@otc.needs_otc
def test_the_otc_ratings_are_read_exactly():
    steps = []
    file = FeedbackFile(otc.PATH, ReadOptions(columns="rater,ratee,value,time"), steps.append)
    expected = [Record(None, str(b), str(value), time, str(a)) for a, b, value, time in otc.rows()]
    assert file.total == 35_592
    assert [row.record for row in file] == expected
    assert 0 < steps[0] < steps[1] < steps[-1] == 1


def test_every_field_of_the_protocol(read):
    file = read(
        "id;ratee;value;time;rater;rater_reputation;amount;currency;role;dimensions;dimensions.Speed;"
        "comment;retracted\n"
        '1;Ann@Example.com;0;1700000000;bo;0,5;12;€;Seller;"{""fit"": 4.0}";3/5;Fine;no\n'
        "2;;;never;;;;;;;;;TRUE\n"
    )
    full = ("1", "ann@example.com", "0", 1700000000, "bo", 0.5, 12, "EUR", "seller")
    expected = [Record(*full, {"fit": "4", "speed": "3"}, "Fine"), Retraction("2")]
    assert [row.record for row in file] == [row.record for row in file] == expected


def test_bad_rows_say_where_and_why_but_never_who_rated(read):
    rows = list(
        read(
            "id,Buyer,Seller,Stars,Date,Price,Currency\n"
            '1,"b\no",ann,,1700000000,,\n'
            "\n"
            "2,secret,ann,5,secret,,\n"
            "3,bo,ann,5,1700000000,1,50,EUR\n"
            "4,bo,ann,5,1700000000,€5,USD\n"
        )
    )
    assert rows[0] == BadRow(2, 1, "Stars", "value", "is missing", "1", "ann")
    assert [(row.line, row.column) for row in rows[1:3]] == [(5, "Date"), (6, "")]
    assert (rows[3].record.amount, rows[3].record.currency) == (None, "USD")
    assert "secret" not in repr(rows[1])


def test_one_ratee_for_the_whole_file(read):
    [row] = read("stars,date\n5,1700000000\n", ratee="Ann@Example.com")
    assert row.record.ratee == "ann@example.com"
    blank, other = read("seller,stars,date\n,5,1700000000\nbo,5,1700000000\n", ratee="ann")
    assert (blank.record.ratee, other.cause) == ("ann", "is not the one given with --ratee")


def test_a_file_that_changes_or_vanishes_is_refused(save):
    path = save("ratee,value,time\nann,5,1700000000\n")
    file = FeedbackFile(path)
    path.write_text("other")
    with pytest.raises(FileError, match="changed"):
        next(iter(file))
    path.unlink()
    with pytest.raises(FileError, match="cannot be read"):
        FeedbackFile(path)


@pytest.mark.parametrize("option", ["date_order", "decimal", "encoding", "time_zone"])
def test_an_unknown_option_value_is_named(read, option):
    with pytest.raises(FileError, match="'hex'") as caught:
        read("ratee,value,time\nann,5,1700000000\n", **{option: "hex"})
    assert caught.value.option == option


@pytest.mark.parametrize(
    ("odd", "expected"),
    [
        ("35.0,5,1700000000,2.5", ("35", "5", 1700000000, 2.5)),
        ('ann,4/5,1700000000,"1,234"', ("ann", "4", 1700000000, 1234)),
        ("ann,5,1700000000000,€3", ("ann", "5", 1700000000, 3)),
        (" ann ,NULL,1700000000,", "is missing"),
        ("NaN,5,1700000000,2.5", "is missing"),
        ('ann,5,1700000000,"1\n2"', ("ann", "5", 1700000000, None)),
    ],
)
def test_one_odd_row_among_thousands_of_plain_ones_is_read_with_care(read, odd, expected):
    plain = "ann,5,1700000000,2.5\n" * 2000
    rows = list(read(f"ratee,value,time,amount\n{plain}{odd}\n{plain}"))
    assert [row.number for row in rows] == list(range(1, 4002))
    found = [
        row.cause if isinstance(row, BadRow) else attrgetter("ratee", "value", "time", "amount")(row.record)
        for row in rows
    ]
    assert found.pop(2000) == expected
    assert set(found) == {("ann", "5", 1700000000, 2.5)}


def test_a_second_decimal_mark_is_seen_however_late_it_comes(read):
    rows = ["1.234", *["2.5"] * 2000, *["2,5"] * 2000]
    with pytest.raises(FileError, match="uses both decimal marks"):
        read("ratee;value;time;amount\n" + "".join(f"ann;5;1700000000;{amount}\n" for amount in rows))


def test_cells_padded_to_a_fixed_width_are_read_like_the_others(read):
    rows = [("4/5", "0,5", "1,5 €"), ("3/5", "1.234", "1.234")]
    text = "".join(f"ann;1700000000;{';'.join(cell.ljust(255) for cell in row)}\n" for row in rows)
    file = read("ratee;time;value;rater_reputation;amount\n" + text)
    found = [attrgetter("value", "rater_reputation", "amount")(row.record) for row in file]
    assert found == [("4", 0.5, 1.5), ("3", 1234, 1234)]


@pytest.mark.parametrize(
    ("field", "odd"),
    [
        *[(field, "") for field in PLAIN_ROW],
        *[("ratee", "Ann@Example.com"), ("rater", "Bo@Example.com"), ("rater", "b" * 256)],
        *[("value", "Good"), ("value", "+5"), ("time", "2024-03-25"), ("time", "2024-13-01T00:00:00Z")],
        *[("amount", "-1"), ("amount", "€3"), ("rater_reputation", 7), ("rater", True)],
        *[("comment", cell) for cell in (" a\r\nb ", "a\0", "x" * 20_001, ["list"])],
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_the_shortcuts_for_plain_columns_change_no_row(read, field, odd, monkeypatch):
    text = json.dumps([PLAIN_ROW, PLAIN_ROW | {field: odd}])
    quick = list(read(text))
    monkeypatch.setattr("communities.files.row_reader.RowReader._shortcuts", lambda *_: {})
    careful = list(read(text))
    assert quick == careful
    assert careful[0].record == Record("1", "ann", "5", 1700000000, "bo", 1, 12, comment="Fine")


def test_a_comment_with_a_nul_is_dropped_and_its_rating_kept(read):
    rows = list(read(json.dumps([PLAIN_ROW, PLAIN_ROW | {"comment": "a\0"}])))
    assert [(row.record.value, row.record.comment) for row in rows] == [("5", "Fine"), ("5", "")]
