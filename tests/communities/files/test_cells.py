from datetime import UTC, datetime

import pytest

from communities.files import FileError, FileRow


def utc(*parts):
    return datetime(*parts, tzinfo=UTC).timestamp()


@pytest.fixture
def column(read):
    """Read cells as one field of otherwise clean rows. A bad row gives its cause; `.notes` has the notes."""

    def column(field, *cells, show=None, **options):
        rows = [{"ratee": "ann", "value": "5", "time": "1700000000", field: cell} for cell in cells]
        file = read("\n".join("\t".join(row) for row in [rows[0], *map(dict.values, rows)]), **options)
        rows = list(file)
        column.notes = " ".join(file.notes)
        return [getattr(row.record, show or field) if isinstance(row, FileRow) else row.cause for row in rows]

    return column


@pytest.mark.parametrize(
    "cell", ["4", "+4", "4.0", "4,0", "4,000", "4 stars", "4/5", "4.0 out of 5 stars", "★★★★☆", "\uff14"]
)
def test_a_rating_has_one_spelling(column, cell):
    assert column("value", cell, scale_top=5) == ["4"]


def test_words_are_left_to_the_lookup_table(column):
    assert column("value", "Positive ", "A+", "0", "\u22121") == ["Positive", "A+", "0", "-1"]


def test_a_rating_on_another_scale_is_a_bad_row(column):
    assert column("value", "4/5", scale_top=10) == ["'4/5' is out of 5, but the scale ends at 10"]
    assert column("value", "4/5", "8/10", "3/5") == ["4", "'8/10' is out of 10, but the scale ends at 5", "3"]


def test_ids_lose_only_a_spreadsheets_zero(column):
    kept = ["007", "1.10", "007.0", "1e5", "Nan", "3.00"]
    assert column("rater", "35.0", '="007"', "NULL", *kept) == ["35", "007", None, *kept]
    assert "NULL is read as an empty cell (line 4)" in column.notes
    assert "rounded" in column("ratee", "1.23457E+11")[0]


@pytest.mark.parametrize(
    ("cell", "currency"),
    [
        ("1.234,50 €", "EUR"),
        ("$1,234.50", ""),
        ("US $1,234.50", "USD"),
        ("£1234.5", "GBP"),
        ("CHF 1'234.50", "CHF"),
        ("1\u202f234,5 kr.", ""),
        ("1.2345e3", ""),
    ],
)
def test_amounts(column, cell, currency):
    assert column("amount", cell) == [1234.5]
    assert column("amount", cell, show="currency") == [currency]


@pytest.mark.parametrize("cell", ["1,2,3", "12 pcs", "5k", "10-20", "€5 USD", "inf"])
def test_other_text_is_not_an_amount(column, cell):
    assert column("amount", cell) == [None]
    assert f"its rating is kept: {cell!r} is not an amount (line 2)" in column.notes


def test_the_column_settles_the_decimal_mark(column):
    assert column("amount", "1.234", "2,50") == [1234, 2.5]
    assert "comma, as line 3 shows" in column.notes
    assert column("amount", "1.234", "2.50") == [1.234, 2.5]
    assert column("amount", "1,234", decimal="point") == [1234]


@pytest.mark.parametrize(
    ("field", "cells", "option"),
    [
        ("amount", ["1.234", "5"], "decimal"),
        ("amount", ["1.234", "2,5", "2.5"], "decimal"),
        ("time", ["01/02/2024", "03/03/2024", "31/02/2024"], "date_order"),
        ("time", ["13/02/2024", "02/13/2024"], "date_order"),
    ],
)
def test_what_the_column_leaves_open_is_refused(column, field, cells, option):
    with pytest.raises(FileError, match="--" + option.replace("_", "-")) as caught:
        column(field, *cells)
    assert caught.value.option == option


@pytest.mark.parametrize(
    "cell",
    [
        "2024-03-25T14:30:00Z",
        "2024-03-25 15:30:00+01",
        "2024-03-25 15:30:00 +0100",
        "2024/3/25 14:30",
        "25.03.2024, 14:30 Uhr",
        "3/25/24 2:30 PM",
        "March 25th, 2024 at 2:30 p.m.",
        "25. März 2024 15:30 CET",
        "25-Mar-24 14:30",
        "Mon, 25 Mar 2024 14:30:00 GMT",
        "Mon Mar 25 14:30:00 +0000 2024",
        "Mon Mar 25 2024 15:30:00 GMT+0100 (Central European Time)",
        "1711377000",
        "1711377000,0",
        "1711377000000",
        "1711377000000000",
        "45376.6041666667",
        "20240325143000",
    ],
)
def test_a_moment_in_every_spelling(column, cell):
    assert column("time", cell) == [utc(2024, 3, 25, 14, 30)]


@pytest.mark.parametrize(
    "cell",
    [
        "30 February 2024",
        "Born 31st of April 2024",
        "2024-13",
        "25 March",
        "14:30",
        "2024-02-30",
        "2024-03-25 25:00",
        "2024-03-25 10:00 IST",
        "0",
    ],
)
def test_an_impossible_date_or_one_without_a_year_is_a_bad_row(column, cell):
    good, cause = column("time", "2024-01-01", cell)
    assert good == utc(2024, 1, 1)
    assert repr(cell) in cause


def test_the_last_date_can_settle_the_order(column):
    assert column("time", *["01/02/2024"] * 300, "13/02/2024")[0] == utc(2024, 2, 1)
    assert "day first" in column.notes
    assert column("time", "01/02/2024", "13/02/2024", date_order="mdy") == [
        utc(2024, 1, 2),
        "'13/02/2024' is not a date when read month first",
    ]


def test_a_clock_that_starts_at_zero_is_not_read_as_spreadsheet_dates(column):
    assert column("time", "0", "100", "45000") == [0, 100, 45000]


def test_local_times_and_changes_of_the_clocks(column):
    cells = ["2024-07-01 12:00", "31.03.2024 02:30", "2024-10-27 02:30"]
    expected = [utc(2024, 7, 1, 10), utc(2024, 3, 31, 1, 30), utc(2024, 10, 27, 0, 30)]
    assert column("time", *cells, time_zone="Europe/Berlin") == expected
    assert "old clock (line 3)" in column.notes
    assert "as the first (line 4)" in column.notes
    assert column("time", "2024-07-01 12:00 BST", time_zone="Europe/London") == [utc(2024, 7, 1, 11)]
