import json
from datetime import datetime
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from communities.feedback.records import Record
from communities.files import FeedbackFile, FileError, limits

HEAD = "ratee,value,time,comment\n"
ROW = "ann,5,1700000000,"
ITEM = '{"ratee": "ann", "value": 5, "time": 1700000000}'
RECORD = Record(None, "ann", "5", 1700000000)
CELLS = [["ratee", "value", "time"], ["ann", 5, 1700000000]]


def test_another_code_page_must_be_named(read):
    content = f"{HEAD}{ROW}Отлично\n".encode("cp1251")
    with pytest.raises(FileError, match=r"Line 2 .* --encoding"):
        read(content)
    assert [row.record.comment for row in read(content, encoding="cp1251")] == ["Отлично"]


def test_a_late_accent_settles_the_encoding(read):
    file = read((HEAD + f"{ROW}{'x' * 1000}\n" * 300 + f"{ROW}café\n").encode("cp1252"))
    assert list(file)[-1].record.comment == "café"
    assert "Line 302 is not UTF-8" in file.notes[0]


def test_quotes_that_pair_up_within_a_line_are_text(read):
    file = read(f'{HEAD}{ROW}"Great" seller\n{ROW}a 5" nail\n')
    assert [row.record.comment for row in file] == ['"Great" seller', 'a 5" nail']


def test_rows_between_two_stray_quotes_are_reported(read):
    file = read(f'{HEAD}{ROW}"oops\n{ROW}fine\n{ROW}nail of 5"\n')
    assert "unclosed quote" in file.notes[0]
    assert "line 2" in file.notes[0]


@pytest.mark.parametrize(
    ("content", "lines"),
    [
        (f"[\n{ITEM},\n\n{ITEM}\n]", [2, 4]),
        (f'{{"cursor": "x", "items": [\n{ITEM}\n], "more": false}}', [2]),
        (f'{{"items": [{ITEM}]}}\n{{"items": [{ITEM}]}}\n', [1, 2]),
        (f"{ITEM}\n\n{ITEM}", [1, 3]),
        (f"{ITEM}{ITEM}\n", [1, 1]),
        (json.dumps(json.loads(ITEM), indent=1), [1]),
        (ITEM.replace("}", ', "items": [{"sku": 1}]}'), [1]),
        ('{"items": []}', []),
    ],
)
def test_json_in_every_shape(read, content, lines):
    assert [(row.line, row.record) for row in read(content)] == [(line, RECORD) for line in lines]


def test_json_larger_than_its_window(read, monkeypatch):
    monkeypatch.setattr(limits, "ROW_CHARACTERS", 61)
    last = ITEM.replace("}", ',"id":7}')
    rows = list(read('{"items": [' + f"{ITEM},\n" * 200 + last + "]}"))
    assert [row.record for row in rows[:-1]] == [RECORD] * 200
    assert (rows[-1].line, rows[-1].record.id) == (201, "7")


def test_a_broken_json_line_spoils_only_itself(read):
    first, good, bare, listed = read(f'{{"ratee": \n{ITEM}\n7\n{ITEM.replace("5", "[5]")}\n')
    assert "not valid JSON" in first.cause
    assert (good.record, bare.cause, listed.field) == (RECORD, "must be an object", "value")


def test_a_typed_number_has_no_second_reading(read):
    for content in (ITEM.replace("5", "1.234"), {"Sheet": [CELLS[0], ["ann", 1.234, 1700000000]]}):
        assert [row.record.value for row in read(content)] == ["1.234"]


def test_the_sheet_with_feedback_is_chosen(read):
    sheets = {"About": [["An export"]], "Old": [[], *CELLS], "New": [CELLS[0], ["bo", 1, 1700000000]]}
    file = read(sheets)
    assert [(row.line, row.record) for row in file] == [(3, RECORD)]
    assert "'Old' is read" in file.notes[0]
    assert [row.record.ratee for row in read(sheets, sheet="new")] == ["bo"]
    with pytest.raises(FileError, match="--sheet: About, Old, New"):
        read(sheets, sheet="Gone")


def test_a_workbook_with_1904_dates_errors_and_far_cells(read):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    moment = datetime.fromisoformat("2023-11-14 22:13:20")
    for row in (CELLS[0], ["ann", 5, moment, None, "aside"], ["ann", "#DIV/0!", moment], ["ann", "=1+1", 1]):
        book.active.append(row)
    book.active["ALL1048576"] = "far"
    good, error, formula, far = read(book)
    assert good.record == RECORD
    assert "#DIV/0!" in error.cause
    assert "formula" in formula.cause
    assert far.line == 1048576


def test_shared_strings_are_joined_without_their_pronunciation(save, tmp_path):
    words = "<si><t>ratee</t></si><si><r><t>a</t></r><r><t>n_x006E_</t></r><rPh><t>an</t></rPh></si>"
    text = "".join(f'<c t="inlineStr"><is><t>{word}</t></is></c>' for word in ("value", "time"))
    parts = {
        "xl/workbook.xml": '<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": '<Relationships><Relationship Id="a" Type="x/worksheet" Target="s"/>'
        '<Relationship Id="b" Type="x/sharedStrings" Target="/xl/w"/></Relationships>',
        "xl/w": f"<sst>{words}</sst>",
        "xl/s": f'<x:sheetData><x:row><c t="s"><v>0</v></c>{text}</x:row>'
        '<row><c t="s"><v>1</v></c><c><v>5</v></c><c><v>1.7E9</v></c></row></x:sheetData>',
    }
    with ZipFile(tmp_path / "book", "w", ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    assert [(row.line, row.record) for row in FeedbackFile(tmp_path / "book")] == [(2, RECORD)]


def test_a_very_long_cell_does_not_refuse_the_file(save):
    for content in (f"{HEAD}{ROW}{'x' * 200_000}\n", ITEM.replace("}", f', "text": "{"x" * 200_000}"}}')):
        assert FeedbackFile(save(content)).total == 1


REFUSALS = {
    "empty": " \n\n",
    "Line 3: a quote is not closed": f'{HEAD}{ROW}\n{ROW}"oops\n{ROW}\n',
    "Line 2: a quote is not closed": f'{HEAD}{ROW}"oops\n{ROW}"fine"\n',
    "Line 2: the JSON stops": f"[{ITEM},\n{ITEM}",
    "Line 3: the JSON stops": f"{ITEM}\n{ITEM}\n{ITEM[:13]}",
    "Line 2 is not valid JSON": f"[{ITEM}\n{ITEM}]",
    "no list of records": '{"things": [1, 2]}',
    "Line 2: the JSON object has no list": f'{{"items": [{ITEM}]}}\n{{"errors": ["Too many requests"]}}',
    "code fence": f"```json\n[{ITEM}]\n```",
    "damaged, has a password": b"\xd0\xcf\x11\xe0 and more",
    "damaged": b"PK\x03\x04 cut",
    "HTML": "<!DOCTYPE html><p>Sign in</p>",
    "32 levels": '[{"a":' + "[" * 32 + "]" * 32 + "}]",
    "nesting": "[" * 100_000,
    "never closed": f'{HEAD}{ROW}"oops\n' + f"{ROW}\n" * 60_000,
    "the row is over": HEAD + "x," * 600_000,
    "1,000 columns": HEAD + "x," * 1_001,
    "record is over": '[{"a": "' + "x" * 3_000_000 + '"}]',
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_file_is_refused_with_its_cause(read, message):
    with pytest.raises(FileError, match=message):
        read(REFUSALS[message])


@pytest.mark.parametrize(
    ("limit", "content", "message"),
    [
        ("EMPTY_ROWS", HEAD + ",,\n" * 9, "number of empty rows"),
        ("ROWS", json.dumps({"other": [1] * 99, "items": []}), "limit of 4 values"),
        ("STRAY_CHARACTERS", b"\xef\xbb\xbf" + HEAD.encode() + b"\xff" * 3, "damaged from line 2"),
    ],
)
def test_limits_on_what_is_passed_over(read, monkeypatch, limit, content, message):
    monkeypatch.setattr(limits, limit, 2)
    monkeypatch.setattr(limits, "ROW_CHARACTERS", 30)
    with pytest.raises(FileError, match=message):
        read(content)


@pytest.mark.parametrize("limit", ["FILE_BYTES", "ROWS", "UNPACKED_BYTES", "INDEX_BYTES"])
def test_limits_of_size(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(FileError, match="limit of 2 "):
        read({"Sheet": CELLS + CELLS[1:] * 2})
