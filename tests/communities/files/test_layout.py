import argparse

import pytest

from communities.feedback.records import Record
from communities.files import FileError, ReadOptions, add_read_arguments, preview, read_options

DATA = "bo,ann,5,1700000000\n"
RECORD = Record(None, "ann", "5", 1700000000, "bo")
ORDER = "rater,ratee,value,time"


@pytest.mark.parametrize(
    ("top", "columns", "note"),
    [
        (" Buyer ,SELLER,Stars (1-5),Review_Date\n", "", ""),
        ("SOURCE,TARGET,RATING,TIME\n", "", ""),
        ("Export\nDate,2024-01-01\n,,,\nrater,ratee,value,time\n", "", "lines 1 to 2"),
        ("", ORDER, ""),
        ("Export\n", ORDER, "Title rows"),
        ("rater,ratee,value,time\n", ORDER, "Line 1 is a header"),
        ("Von,An,Note,Wann\n", ORDER, "Line 1 is a header"),
        ("ratee,rater,value,time\n", ORDER, "headed ratee is read as rater"),
        ('buyer,Shop,Mark,"Day, local"\n', "time=Day, local,ratee=shop,value=#3", ""),
        ("", "time=#4,rater=#1,ratee=#2,value=#3", ""),
    ],
)
def test_the_data_is_found(read, top, columns, note):
    file = read(top + DATA, columns=columns)
    assert [(row.line, row.number, row.record) for row in file] == [(top.count("\n") + 1, 1, RECORD)]
    assert note in " ".join(file.notes)


@pytest.mark.parametrize("first", ["buyer,seller,5,soon", "cy,ann,positive,soon", "cy,di,good,2024-13-45"])
def test_a_bad_first_row_is_not_taken_for_a_header(read, first):
    bad, good = read(f"{first}\n{DATA}", columns=ORDER)
    assert (bad.line, bad.field, good.record) == (1, "time", RECORD)


@pytest.mark.parametrize(
    ("top", "columns", "message"),
    [
        ("", "", "no header"),
        ("buyer,thing,stars,date\n", "", "No column is known for ratee"),
        ("buyer,seller,stars,stars\n", "value=stars", "More than one column could be value"),
        ("rater,ratee,value,time\n", "value=Stars", "header 'Stars'"),
        ("", "rater,ratee,valeu,time", "not a field"),
        ("", "ratee,ratee,value,time", "twice"),
        ("", "-,-,ratee,value,time", "the file has 4"),
    ],
)
def test_an_unclear_mapping_names_the_option(read, top, columns, message):
    with pytest.raises(FileError, match=message) as caught:
        read(top + DATA, columns=columns)
    assert caught.value.option == "columns"
    assert "--columns" in str(caught.value)


def test_own_names_beat_synonyms(read):
    file = read("seller,ratee,stars,value,date,time\nx,ann,1,5,2020-01-01,1700000000\n")
    assert file.mapping == {"ratee": "ratee", "value": "value", "time": "time"}
    assert file.notes == ["These columns are ignored: 'seller', 'stars', 'date'."]


def test_a_field_can_be_left_out(read):
    for columns in ("rater=-", "ratee=#2,value=#3,time=#4", "-,ratee,value,time"):
        [row] = read(f"{ORDER}\n{DATA}", columns=columns)
        assert row.record.rater is None


def test_a_date_and_a_clock_in_two_columns_are_joined(read):
    [row] = read("seller,stars,Date,Time\nann,5,2023-11-14,22:13:20\n")
    assert row.record.time == 1700000000


def test_a_preview_needs_no_known_header(save):
    shown = preview(save("Laden,Stars,Wann\n" + "ann,5,01/02/2024\n" * 5), ReadOptions(), rows=2)
    assert shown.labels == ["Laden", "Stars", "Wann"]
    assert shown.rows == [["ann", "5", "01/02/2024"]] * 2
    assert shown.guess == {"value": 1, "time": 2}
    assert preview(save(DATA)).labels == ["#1", "#2", "#3", "#4"]


def test_options_come_from_the_command_line():
    parser = argparse.ArgumentParser()
    add_read_arguments(parser)
    parsed = vars(parser.parse_args(["--date-order", "dmy", "--sheet", "2"]))
    assert read_options(parsed, scale_top=5) == ReadOptions(date_order="dmy", sheet="2", scale_top=5)
