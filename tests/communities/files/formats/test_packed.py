import gzip
import io
import json
import tarfile
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZipFile

import pytest

from communities.files import FileError, limits, preview

CSV = "ratee,value,time\nann,5,1700000000\n"
OTHER = CSV.replace("ann", "bo")
SHEET = [["ratee", "value", "time"], ["ann", 5, 1700000000]]


def zipped(files, compression=ZIP_DEFLATED):
    with ZipFile(buffer := io.BytesIO(), "w", compression) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def page(ratee):
    return json.dumps({"reviews": [{"ratee": ratee, "value": 5, "time": 1700000000}]})


def ratees(file):
    return [row.record.ratee for row in file]


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda data: gzip.compress(data[:9]) + gzip.compress(data[9:]),
        lambda data: zipped({"folder/export": data}),
        lambda data: zipped({"export.csv.gz": gzip.compress(data)}),
        lambda data: gzip.compress(zipped({"export.csv": data})),
    ],
)
def test_each_format_is_read_inside_a_gzip_or_a_zip(read, save, pack):
    for data in (CSV.encode("utf-16"), page("ann").encode(), save({"Sheet": SHEET}).read_bytes()):
        assert ratees(read(pack(data))) == ["ann"]
        assert preview(save(pack(data))).rows == [["ann", "5", "1700000000"]]


def test_the_export_is_found_among_other_files(read):
    files = {
        "__MACOSX/._data.csv": CSV,
        "README.txt": "Thank you for your request.",
        "logo.png": b"\x89PNG",
        "broken.json": "[{",
        "orders.csv": "number,total\n1,20\n",
        "shop/data.csv": CSV,
    }
    file = read(zipped(files))
    assert ratees(file) == ["ann"]
    assert "'shop/data.csv' is read" in file.notes[0]
    assert "'orders.csv'" in file.notes[0]
    assert "MACOSX" not in file.notes[0]


def test_of_two_exports_one_must_be_named(read):
    content = zipped({"a/reviews.csv": CSV, "b/reviews.csv": OTHER, "notes.txt": "none"})
    for sheet in ("", "reviews.csv"):
        with pytest.raises(FileError, match=r"--sheet: a/reviews\.csv, b/reviews\.csv\.$"):
            read(content, sheet=sheet)
    with pytest.raises(FileError, match=r"--sheet: notes\.txt, a/"):
        read(content, sheet="gone.csv")
    assert ratees(read(content, sheet="b/reviews.csv")) == ["bo"]


def test_a_sheet_of_a_zipped_workbook_can_be_named(read, save):
    book = save({"Old": SHEET, "New": [SHEET[0], ["bo", 1, 1700000000]]}).read_bytes()
    for sheet in ("New", "book.xlsx/New"):
        assert ratees(read(zipped({"x/book.xlsx": book}), sheet=sheet)) == ["bo"]


@pytest.mark.parametrize("suffix", ["-ABHRLXUq3_x9-Lk0Pz7mWc4Vd", "_page2"])
def test_the_pages_of_a_json_export_are_read_together(read, suffix):
    file = read(zipped({f"a/reviews{suffix}.json": page("bo"), "a/reviews.json": page("ann")}))
    assert [(row.line, row.record.ratee) for row in file] == [(1, "ann"), (2, "bo")]
    assert "2 files" in file.notes[0]


@pytest.mark.parametrize("suffix", ["-2024-06-30", "_old", "-of-the-other-shop-in-town"])
def test_a_copy_is_not_taken_for_a_page(read, suffix):
    with pytest.raises(FileError, match="--sheet"):
        read(zipped({"reviews.json": page("ann"), f"reviews{suffix}.json": page("ann")}))


def test_the_limit_applies_to_the_unpacked_size(read, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000)
    data = (CSV + "\n" * 1_000).encode()
    for content in (
        gzip.compress(data) + gzip.compress(b"\n"),  # The stated size is the last part's.
        zipped({"a.csv": data}),
        zipped({"a.csv.gz": gzip.compress(data)}),
        zipped({"a.csv": data[:600], "b.csv": data[:600]}),
    ):
        with pytest.raises(FileError, match="unpacks to over the limit of 1,000 bytes"):
            read(content)


@pytest.mark.parametrize("limit", ["ZIP_MEMBERS", "ZIP_DIRECTORY_BYTES"])
def test_a_zip_of_too_many_files_is_refused(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(FileError, match="too many files"):
        read(zipped({f"{number}.csv": CSV for number in range(101)}))


def locked():
    data = bytearray(zipped({"a.csv": CSV}))
    data[data.index(b"PK\x01\x02") + 8] |= 1  # The flag for encryption.
    return bytes(data)


def tar():
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    return buffer.getvalue()


REFUSALS = {
    "cut short": gzip.compress(CSV.encode())[:-9],
    "damaged": zipped({"a.csv": CSV}, 0).replace(b"ann", b"bob"),
    "zip is empty": zipped({}),
    "password": locked(),
    "rare compression": zipped({"a.csv": CSV}, ZIP_BZIP2),
    "archive other than": tar(),
    "Unpack it": zipped({"inner.zip": zipped({"a.csv": CSV})}),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_an_archive_is_refused_with_its_cause(read, message):
    with pytest.raises(FileError, match=message):
        read(REFUSALS[message])
