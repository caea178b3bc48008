"""Columns are recognised by the words of their headers and by their content."""

import re
import shlex

import pytest

from communities.files import FileError
from communities.lookup_tables.matching import OutcomeMatcher
from communities.lookup_tables.scales import parse_scale

CELLS = {
    "value": ["5", "4", "1"],
    "time": ["2024-03-25", "2024-04-02", "2024-05-19"],
    "rater": ["Ann", "Bo", "Cy"],
    "comment": ["Well packed, and quick", "Late", "Never came"],
    "id": ["a1", "a2", "a3"],
    "ratee": ["s1", "s1", "s2"],
    "amount": ["12.50", "8", "30"],
}


def on(scale):
    matcher = OutcomeMatcher(parse_scale(scale))
    return {"scale_top": matcher.top, "on_scale": matcher.knows}


def table(columns):
    return "\n".join("\t".join(row) for row in [list(columns), *zip(*columns.values(), strict=True)])


def beside_the_others(field, columns):
    return table({name: CELLS[name] for name in ("ratee", "value", "time") if name != field} | columns)


@pytest.mark.parametrize(
    ("field", "header"),
    [
        *[
            ("value", h)
            for h in ("overall", "reviews.rating", "Review Stars", "Gesamtbewertung Sterne", "Note")
        ],
        *[("time", h) for h in ("date_reviewed", "Review Created (UTC)", "at", "Bewertungsdatum", "Wann")],
        *[("rater", h) for h in ("reviewer.displayName", "userName", "author.steamid", "Guest name", "Name")],
        *[("comment", h) for h in ("comment_content", "reviewBody", "data.node.text", "Kommentar", "本文")],
        *[("id", h) for h in ("comment_ID", "recommendationid")],
        *[("ratee", h) for h in ("business_id", "Shop name", "Verkäufer")],
        ("amount", "Price paid"),
    ],
)
def test_a_header_is_known_by_its_words(read, field, header):
    file = read(beside_the_others(field, {header: CELLS[field]}), **on("stars"))
    assert file.mapping[field] == header
    assert f"{field} = {header!r}" in file.mapping_note


@pytest.mark.parametrize(
    ("header", "like"),
    [
        *[(h, "rater") for h in ("author_location", "product_name", "Reviewer Type", "handle")],
        *[(h, "comment") for h in ("Reply Content", "responseFromOwnerText", "item_description")],
        *[(h, "id") for h in ("order_id", "comment_post_ID", "Product ID")],
        ("product_price", "amount"),
    ],
)
def test_a_column_about_something_else_is_ignored(read, header, like):
    assert header not in read(beside_the_others("", {header: CELLS[like]})).mapping.values()


@pytest.mark.parametrize(
    ("field", "loser", "cells", "winner"),
    [
        ("value", "vote", ["2", "3", "5"], "overall"),
        ("value", "score", ["0", "17", "240"], "Review Stars"),
        ("value", "rating", ["", "", ""], "stars"),
        ("value", "Value", ["1", "2", "3"], "Overall rating"),
        ("comment", "reviewTitle", ["A much longer title than the text"] * 3, "likedText"),
        ("value", "rating", ["4.3"] * 3, "review_rating"),
        ("time", "reviews.dateAdded", ["2025-01-01"] * 3, "reviews.date"),
        ("value", "feedback", CELLS["comment"], "overall"),
        ("value", "Delivery rating", ["1", "2", "3"], "Your rating"),
        ("time", "date", ["2 months ago"] * 3, "iso_date"),
        ("time", "date", ["March 2024"] * 3, "publishedAtDate"),
        ("time", "updateTime", ["2025-01-01"] * 3, "createTime"),
        ("time", "comment_date", ["2024-01-01"] * 3, "comment_date_gmt"),
        ("time", "Comment Date", ["2025-01-01"] * 3, "Review Creation Date"),
        ("comment", "comments", ["0", "2", "0"], "review"),
        ("rater", "Reviewer E-mail Address", ["", "", "cy@example.com"], "Reviewer Display Name"),
    ],
)
def test_the_column_that_fits_wins(read, field, loser, cells, winner):
    file = read(beside_the_others(field, {loser: cells, winner: CELLS[field]}), **on("stars"))
    assert file.mapping[field] == winner


def test_the_scale_decides_between_stars_and_thumbs(read):
    text = beside_the_others("value", {"rating": CELLS["value"], "doRecommend": ["true", "true", "false"]})
    assert read(text, **on("stars")).mapping["value"] == "rating"
    assert read(text, **on("thumbs")).mapping["value"] == "doRecommend"


def test_unknown_words_under_a_clear_header_are_left_to_the_admin(read):
    text = beside_the_others("value", {"Rating": ["Superb", "Poor", "Poor"], "Speed rating": CELLS["value"]})
    assert [row.record.value for row in read(text, **on("stars"))] == ["Superb", "Poor", "Poor"]


def test_json_booleans_are_ratings(read):
    file = read('[{"voted_up": false, "timestamp_created": 1700000000}]', ratee="ann", **on("thumbs"))
    assert [row.record.value for row in file] == ["false"]


@pytest.mark.parametrize(
    ("columns", "given", "field", "header"),
    [
        ({"Rating": CELLS["value"], "Stars": ["1", "2", "3"]}, "", "value", "Rating"),
        ({"review_version": CELLS["value"]}, "", "value", "review_version"),
        ({"How we did": CELLS["value"]}, "rater=-", "value", "How we did"),
        ({"Agent's mark, a=b": CELLS["value"]}, "", "value", "Agent's mark, a=b"),
        ({"Stay date": CELLS["time"]}, "", "time", "Stay date"),
        ({"asin": CELLS["ratee"]}, "", "ratee", "asin"),
    ],
)
def test_the_columns_that_a_refusal_prints_can_be_pasted(read, columns, given, field, header):
    text = beside_the_others(field, columns)
    with pytest.raises(FileError) as caught:
        read(text, columns=given, **on("stars"))
    [pasted] = shlex.split(re.search(r"use: --columns[ =](.*)", str(caught.value))[1])
    assert pasted.startswith(given)
    assert read(text, columns=pasted, **on("stars")).mapping[field] == header


def test_a_file_without_a_header_is_offered_its_columns(read):
    with pytest.raises(FileError, match=r"use: --columns time,rater,ratee,value$"):
        read("2024-03-25,bo,ann,5\n2024-03-26,cy,ann,4\n", **on("stars"))


def test_ratee_still_covers_a_file_with_a_newly_known_ratee_column(read):
    file = read(
        table({"business_id": CELLS["ratee"], "stars": CELLS["value"], "date": CELLS["time"]}), ratee="x"
    )
    assert [row.record.ratee for row in file] == ["x"] * 3


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"user": ["ann"] * 3}, {"ratee": "ann"}),
        ({"name": ["Mug", "Mug", "Bowl"]}, {"ratee": "ann"}),
        ({"user_id": CELLS["id"], "user_name": CELLS["rater"]}, {"columns": "ratee=user_id"}),
        ({"seller": CELLS["id"], "email": CELLS["rater"]}, {}),
    ],
)
def test_the_ratee_or_the_product_is_not_taken_for_the_rater(read, columns, options):
    assert "rater" not in read(beside_the_others("ratee", columns), **options).mapping


def test_a_guessed_id_must_be_distinct(read):
    assert "id" not in read(beside_the_others("", {"comment_ID": ["1", "1", "2"]})).mapping


def test_a_guessed_amount_cannot_refuse_the_file(read):
    file = read(beside_the_others("", {"Price paid": ["1.234", "5", "6"]}))
    assert [row.record.amount for row in file] == [None] * 3
    assert "amount" not in file.mapping
    assert "--decimal" in " ".join(file.notes)


def test_pros_and_cons_make_one_comment(read):
    columns = {"Positive review": ["Quiet", "", "Clean"], "Negative review": ["Cold", "Loud", ""]}
    comments = [row.record.comment for row in read(beside_the_others("", columns))]
    assert comments == ["Quiet\nCold", "Loud", "Clean"]


def test_a_date_and_a_clock_under_unknown_headers_are_joined(read):
    [row] = read("Verkäufer;Sterne;Datum;Uhrzeit\nann;5;14.11.2023;22:13:20\n")
    assert row.record.time == 1700000000
