import re

import pytest

from communities.files import FileError

HEAD = b"ratee,value,time,comment\n"
ROW = b"ann,5,1700000000,"


def with_comments(*comments):
    return HEAD + b"".join(ROW + comment + b"\n" for comment in comments)


@pytest.mark.parametrize(
    ("content", "encoding", "comments"),
    [
        (with_comments("Zoë".encode(), b"caf\xe9"), "", ["Zoë", "café"]),
        (with_comments("Zoë".encode(), "café".encode()[:-1]), "", ["Zoë", "caf\ufffd"]),
        (with_comments("\ufffd".encode(), "ok 😀".encode()[:-1]), "", ["\ufffd", "ok \ufffd"]),
        (with_comments(b"caf\xe9", b"a\x81b"), "", ["café", "a\ufffdb"]),
        (with_comments(b"caf\xe9", b"a\x81\x8f"), "windows-1252", ["café", "a\ufffd\ufffd"]),
        (with_comments(b"fine", b"a\xffb"), "utf-8", ["fine", "a\ufffdb"]),
        (b"\xef\xbb\xbf" + with_comments(b"fine", b"a\xffb"), "", ["fine", "a\ufffdb"]),
        (
            with_comments(b"a", b"b?").decode().encode("utf-16").replace(b"?\0", b"\0\xdc"),
            "",
            ["a", "b\ufffd"],
        ),
    ],
)
def test_a_stray_byte_costs_one_character(read, content, encoding, comments):
    file = read(content, encoding=encoding)
    assert [row.record.comment for row in file] == comments
    assert any(re.search("[Ll]ine 3: .* not valid", note) for note in file.notes)


@pytest.mark.parametrize(
    "content", [with_comments(b"") + b"\x1a", b'[{"ratee": "ann", "value": 5, "time": 1700000000}]\0\x1a']
)
def test_a_stray_byte_after_the_end_is_no_row(read, content):
    assert [row.record.ratee for row in read(content)] == ["ann"]


@pytest.mark.parametrize(
    ("comment", "written", "given"),
    [
        ("She said “fine”", "utf-8", "windows-1252"),
        ("Très bon café", "windows-1252", "utf-8"),
        ("はい、はい。はい、はい。", "cp932", "windows-1252"),
        ("ガラスのコップ", "cp932", ""),
        ("這個杯子很好用", "big5", ""),
        ("这个杯子很好用", "gb18030", ""),
        ("배송이 빨라요", "cp949", ""),
        ("Отличный продавец", "windows-1251", "ascii"),
    ],
)
def test_each_suggested_encoding_reads_the_file_and_one_is_right(read, comment, written, given):
    content = with_comments(comment.encode(written))
    with pytest.raises(FileError, match="Line 2 is not valid") as refusal:
        read(content, encoding=given)
    suggested = re.findall(r"(\S+) \(", str(refusal.value))
    assert given not in suggested
    comments = {name: next(iter(read(content, encoding=name))).record.comment for name in suggested}
    assert comments[written] == comment


@pytest.mark.parametrize(
    ("comment", "written", "given"),
    [
        ("ガラスのコップ", "cp932", ""),
        ("Отличный", "windows-1251", ""),
        ("Très bon café", "windows-1252", "utf-8"),
    ],
)
def test_the_likeliest_encoding_is_suggested_first(read, comment, written, given):
    with pytest.raises(FileError, match=f"--encoding {written} "):
        read(with_comments(comment.encode(written)), encoding=given)


@pytest.mark.parametrize("comment", ["préférée", "l\u2019été", "„Schön“ für 5 €", "päätä", "¿Qué? ¡Sí!"])
def test_western_text_needs_no_option(read, comment):
    assert [row.record.comment for row in read(with_comments(comment.encode("cp1252")))] == [comment]


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("% signed, weighted\n% 2 2 2\n1 2 -3 1700000000\n", [["1", "2", "-3", "1700000000"]]),
        (
            "  1   22  4,5 1700000000 \n333    2  1,0 1700000001\n",
            ["1 22 4,5 1700000000", "333 2 1,0 1700000001"],
        ),
        ("# ratee value time\nann 5 2024-03-25\n", ["ratee value time", "ann 5 2024-03-25"]),
        ('ann 5 2024-03-25 "Good, quick"\n', [["ann", "5", "2024-03-25", "Good, quick"]]),
        (
            "ratee time value\nann 2024-03-25 14:30 5\n",
            ["ratee time value", ["ann", "2024-03-25 14:30", "5"]],
        ),
        (' ann   5  2024-03-25 "Good"ish\n', [["ann", "5", "2024-03-25", '"Good"ish']]),
        ("value date time\n5 2024-03-25 14:30\n", ["value date time", "5 2024-03-25 14:30"]),
    ],
)
def test_cells_may_be_separated_by_spaces(cells, content, rows):
    assert cells(content) == [row.split() if isinstance(row, str) else row for row in rows]


@pytest.mark.parametrize(
    "row",
    [
        ["5 out of 5", "25 March 2024 10:00"],
        ["a b", " 5", "2024-03-25 14:30"],
        ["5", "on 2024-03-25 at noon"],
    ],
)
@pytest.mark.parametrize("count", [1, 3])
def test_spaces_inside_cells_separate_nothing(cells, row, count):
    assert cells((",".join(row) + "\n") * count) == [[cell.strip() for cell in row]] * count


def test_a_lone_quote_in_tab_separated_text_is_text(read):
    comments = ['"Best ever', "fine", 'a \\"gem\\" of a mug', '"Unclosed']
    file = read(with_comments(*map(str.encode, comments)).replace(b",", b"\t"))
    assert [(row.line, row.record.comment) for row in file] == list(enumerate(comments, 2))
