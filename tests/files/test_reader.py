import pytest

from communities.files import BadRow, FeedbackFile, FileError, ReadOptions
from communities.records import Record, Retraction
from tests import otc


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
    assert [(row.line, row.column) for row in rows[1:]] == [(5, "Date"), (6, ""), (7, "Price")]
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
