"""Seeded properties: a messy file reads as its clean twin, and a damaged one never crashes."""

import csv
import io
import json
import random
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from communities.feedback.records import Record
from communities.files import FeedbackFile, FileError, preview

ZONE = "Asia/Tokyo"
HEADERS = [
    ["rater", "ratee", "value", "time", "amount", "comment"],
    ["Buyer", " SELLER ", "Stars", "Review date", "Price", "Review text"],
]
VALUES = ["{}", "+{}", "{}.0", "{},0", "{} stars", " {}/5 "]
TIMES = [
    datetime.isoformat,
    lambda t: t.strftime("%d/%m/%Y %H:%M:%S"),
    lambda t: t.strftime("%m/%d/%Y %I:%M:%S %p"),
    lambda t: t.strftime("%b %d, %Y %H:%M:%S"),
    lambda t: str(int(t.timestamp())),
    lambda t: str(int(t.timestamp()) * 1000),
    lambda t: repr(25569 + (t.timestamp() + 9 * 3600) / 86400),
]
AMOUNTS = [
    str,
    lambda amount: f"${amount:,.2f}",
    lambda amount: f"{amount:,.2f}".translate(str.maketrans(",.", ".,")),
]


def ratings(rng):
    times = [1711377000, *(rng.randrange(10**9, 1711377000) for _ in range(rng.randrange(12)))]
    return [
        Record(
            None,
            ratee=rng.choice(["35", "007", "1.10", "zoë"]),
            value=str(rng.randint(1, 5)),
            time=time,
            rater=rng.choice(["bo", "12", None]),
            amount=rng.randrange(10**9) / 100,
            comment="é" + "".join(rng.choices(["ab", " ", ",", ";", "\t", '"', "\n", "|", " € "], k=6)) + ".",
        )
        for time in times
    ]


def messy(records, rng):
    time, amount = rng.choice(TIMES), rng.choice(AMOUNTS)
    rows = [rng.choice(HEADERS)] + [
        [
            record.rater or "",
            record.ratee.replace("35", rng.choice(["35", "35.0"])),
            rng.choice(VALUES).format(record.value),
            time(datetime.fromtimestamp(record.time, ZoneInfo(ZONE))),
            amount(record.amount),
            record.comment,
        ]
        for record in records
    ]
    order = rng.sample(range(6), 6)
    rows = [[row[place] for place in order] for row in rows]
    kind = rng.choice(["csv", "csv", "csv", "xlsx", "json", "jsonl"])
    if kind.startswith("json"):
        items = [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
        if kind == "jsonl":
            return "\n".join(map(json.dumps, items))
        return json.dumps(rng.choice([items, {"items": items}]), indent=rng.choice([None, 2]))
    rows.insert(rng.randrange(len(rows)), rng.choice([[], [""] * 6]))
    rows = rng.choice([[], [["Feedback, all of it"], []]]) + rows
    if kind == "xlsx":
        return {"Sheet": rows}
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(text, delimiter=rng.choice(",;\t"), lineterminator="\n", quoting=quoting).writerows(rows)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    return text.getvalue().replace("\n", rng.choice(["\n", "\r\n", "\r"])).encode(encoding)


@pytest.mark.parametrize("seed", range(10))
def test_a_messy_file_reads_as_its_clean_twin(read, seed):
    rng = random.Random(seed)
    for _ in range(30):
        records = ratings(rng)
        assert [getattr(row, "record", row) for row in read(messy(records, rng), time_zone=ZONE)] == records


@pytest.mark.parametrize("seed", range(10))
def test_a_damaged_file_is_refused_at_once_or_accounts_for_every_row(save, seed):
    rng = random.Random(seed)
    for _ in range(60):
        data = bytearray(save(messy(ratings(rng), rng)).read_bytes())
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data))
            data[at : at + rng.randrange(4)] = rng.choices(b'",;\n\0\xff{}[]09e-:/\\', k=rng.randrange(4))
        path = save(bytes(data))
        try:
            shown = preview(path)
            file = FeedbackFile(path)
        except FileError:
            continue
        assert {len(row) for row in shown.rows} <= {len(shown.labels)}
        assert [row.number for row in file] == list(range(1, file.total + 1))
