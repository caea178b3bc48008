import json

import pytest

from communities.files import FileError
from tests.translation import translated

CATALOG = {
    "The file is a PDF.": "Die Datei ist ein PDF.",
    "Save it as CSV, TSV, XLSX, JSON or JSON Lines.": "Bitte als CSV speichern.",
    "Cells are separated by semicolons.": "Semikolons trennen die Zellen.",
    "Times without a zone are read as %(zone)s": "Zeiten ohne Zone gelten als %(zone)s",
    "%(note)s (line %(line)s).": "%(note)s (Zeile %(line)s).",
    "%(text)s is not an amount": "Kein Betrag: %(text)s",
    "the cell": "die Zelle",
}


def test_a_refusal_is_translated(read):
    with translated(CATALOG), pytest.raises(FileError) as caught:
        read(b"%PDF-1.7")
    assert caught.value.args == ("Die Datei ist ein PDF. Bitte als CSV speichern.",)


def test_notes_and_causes_are_translated_into_plain_text_that_hides_the_rater(read):
    with translated(CATALOG):
        file = read("rater;ratee;value;time;amount\nsecret;ann;5;2024-03-25;secret\n")
        list(file)
        notes = file.notes
    assert json.loads(json.dumps(notes)) == [
        "Semikolons trennen die Zellen.",
        "Zeiten ohne Zone gelten als UTC (Zeile 2).",
        "In 'amount', a cell is dropped and its rating is kept: Kein Betrag: die Zelle (Zeile 2).",
    ]


def test_good_rows_cost_no_translation_even_where_each_is_noted(read):
    def look_ups(rows):
        with translated(CATALOG) as look_up:
            file = read("ratee,value,time,amount,comment\n" + "35.0,4/5,25/03/24,$5\n" * rows)
            assert [row.record.ratee for row in file] == ["35"] * rows
        return look_up.call_count

    assert look_ups(2) == look_ups(200) > 0
