"""Where a wrong guess would give a wrong reputation, the reader asks, or says what it did."""

import json
import re
import shlex

import pytest

from communities.files import BadRow, FileError, ReadOptions, UnclearColumns, preview
from tests.communities.files.test_recognition import CELLS, beside_the_others, on, table

STARS, OTHER = CELLS["value"], ["1", "2", "5"]


def options_in(error):
    return [shlex.split(option)[0] for option in re.findall(r"use: --columns[ =](.*)", str(error))]


def noted(file, words):
    return any(words in note for note in file.notes)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("buyer_rating", "seller_rating"),
        ("Host Score", "Guest Stars"),
        ("ratingByCustomer", "ratingByVendor"),
        ("tenant_rating", "landlord_rating"),
        ("buyer_feedback", "seller_feedback"),
        ("easeRating", "clarity"),
        ("speedRating", "careRatingRounded"),
        ("Rating", "Stars"),
        ("owner_rating", "renter_rating"),
        ("customer_rating", "owner_rating"),
        ("helpfulRating", "clarityRating"),
        ("cleanliness_rating", "overall_experience"),
        ("food_rating", "service_rating"),
        ("student_rating", "teacher_rating"),
        ("patient_score", "score_of_doctor"),
    ],
)
def test_two_possible_ratings_are_listed_each_with_its_values_and_option(read, one, other):
    text = beside_the_others("value", {one: STARS, other: OTHER, "landlord_id": CELLS["ratee"]})
    with pytest.raises(UnclearColumns) as caught:
        read(text, **on("stars"))
    found = [(each.header, list(each.samples)) for each in caught.value.candidates["value"]]
    assert found == [(one, STARS), (other, OTHER)]
    assert "'1', '2', '5'" in str(caught.value)
    assert "likeliest" not in str(caught.value)
    chosen = [read(text, columns=each, **on("stars")).mapping["value"] for each in options_in(caught.value)]
    assert chosen == [one, other]


@pytest.mark.parametrize(
    ("rating", "other", "cells"),
    [
        ("rating", "seller_rating", OTHER),
        ("customer_rating", "delivery_rating", OTHER),
        ("reviewer_score", "hotel_rating", ["4.3", "4.3", "3.9"]),
        ("seller_rating", "quantity", OTHER),
        ("service_rating", "product_rating", OTHER),
        ("sitter_rating", "rating_count", OTHER),
        ("sitter_rating", "helpful_score", OTHER),
        ("sitter_rating", "nights", OTHER),
        ("customer_rating", "color_rating", OTHER),
    ],
)
def test_a_detail_an_average_or_a_quantity_is_no_rival(read, rating, other, cells):
    assert (
        read(beside_the_others("value", {other: cells, rating: STARS}), **on("stars")).mapping["value"]
        == rating
    )


def test_a_detailed_rating_does_not_take_over_from_one_that_is_spoilt_or_off_the_scale(read):
    def columns(cells):
        return beside_the_others("value", {"Customer rating": cells, "Delivery rating": OTHER})

    assert read(columns(["#REF!", "4", "1"]), **on("stars")).mapping["value"] == "Customer rating"
    with pytest.raises(UnclearColumns, match="'Customer rating'"):
        read(columns(["9", "10", "2"]), **on("stars"))


@pytest.mark.parametrize(
    "columns",
    [
        {"seller_id": ["s1", "s1", "s2"], "reviewed_member": ["s1", "b7", "s2"]},
        {"seller_id": ["s1", "s1", "s2"], "feedback_for": ["s1", "b7", "s2"]},
        {"seller_id": ["501", "501", "502"], "to_user": ["501", "907", "502"]},
        {"driver_id": ["d1", "d1", "d2"], "restaurant_id": ["r1", "r2", "r2"]},
        {"seller_id": ["s1", "s1", "s2"], "rated_party": ["s1", "b7", "s2"]},
    ],
)
def test_two_possible_ratees_are_refused_and_offered_to_the_upload_page(read, save, columns):
    text = beside_the_others("ratee", columns)
    with pytest.raises(UnclearColumns) as caught:
        read(text)
    assert options_in(caught.value) == [f"ratee={header}" for header in columns]
    assert preview(save(text), ReadOptions()).candidates == caught.value.candidates


@pytest.mark.parametrize(
    ("columns", "ratee"),
    [
        ({"shop_id": ["1", "1", "2"], "Shop name": ["Mugs", "Mugs", "Bowls"]}, "shop_id"),
        ({"seller_id": ["1", "1", "2"], "reviewed_user_id": ["1", "1", "2"]}, "reviewed_user_id"),
        ({"seller_id": ["1", "1", "2"], "category_id": ["1", "3", "2"]}, "seller_id"),
    ],
)
def test_two_columns_for_the_same_people_are_no_tie(read, columns, ratee):
    assert read(beside_the_others("ratee", columns)).mapping["ratee"] == ratee


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Notes", ["late", "late", "fine"]),
        ("Feedback", ["Well packed", "Late", "Never came"]),
        ("Feedback", ["Great seller, fast shipping!"] * 3),
        ("Feedback", ["", "Left it at the door, thanks!", ""]),
        ("Rating", ["It came on time, thanks!", "The box was badly dented", "Would buy again."]),
    ],
)
def test_free_text_is_neither_taken_for_the_rating_nor_advised(read, header, cells):
    with pytest.raises(UnclearColumns) as caught:
        read(beside_the_others("value", {header: cells}), **on("stars"))
    assert caught.value.candidates == {"value": []}


def test_free_text_cannot_be_named_as_the_rating(read):
    cells = ["It came on time, thanks!", "The box was badly dented", "Would buy again."]
    with pytest.raises(FileError, match="'Said' holds free text"):
        read(beside_the_others("value", {"Said": cells}), columns="value=Said", **on("stars"))


@pytest.mark.parametrize(
    ("written", "rater"),
    [
        *[(name, None) for name in ("*****", "n***1", "r***n (283)", "张*三", "A•••z", "Anonymous (0)")],
        *[(name, None) for name in ("a...z", "a…z", "-----", "___", "???")],
        *[(name, "bo") for name in ("bo  (7)", "bo (+7)", "bo (7) ★", "bo (12 reviews)", "bo (Score: 7)")],
        *[
            (name, "bo")
            for name in ("bo (283)", "bo(1,204)", "bo ( 17 ★)", "bo [12]", "bo (99.5%)", "bo (private)")
        ],
        *[(name, name) for name in ("**bob**", "bo (Leeds)", "star*dust", "(283)", "bo (Flat 2)", "so...so")],
    ],
)
def test_a_mask_names_nobody_and_a_score_is_no_part_of_a_name(read, written, rater):
    [row] = read(f"ratee\trater\tvalue\ttime\nann\t{written}\t5\t2024-03-25\n")
    assert row.record.rater == rater


def test_a_masked_ratee_is_a_bad_row(read):
    [row] = read("ratee,value,time\na***n,5,2024-03-25\n")
    assert (type(row), row.cause, row.ratee) == (BadRow, "is masked, so it identifies nobody", None)


@pytest.mark.parametrize(
    ("field", "loser", "cells", "winner"),
    [
        ("rater", "reviewer_name", ["Ann", "", ""], "reviewer_nickname"),
        ("rater", "buyer", ["a***1", "b***2", "c***3"], "user_id"),
        ("comment", "comment", ["", "Thank you for buying from us, and come again", ""], "review_body"),
        ("comment", "comment", ["Thank you for buying from us"] * 3, "buyer_comment"),
        ("comment", "comment", ["Thank you for buying from us"] * 3, "review_text"),
        ("comment", "comment.text", ["Thank you for buying from us"] * 3, "feedback"),
    ],
)
def test_the_full_column_and_the_buyers_words_win(read, field, loser, cells, winner):
    assert read(beside_the_others("", {loser: cells, winner: CELLS[field]})).mapping[field] == winner


@pytest.mark.parametrize("columns", ["", "time=at", "time=at.$date"])
def test_a_json_field_is_read_in_each_of_its_forms(read, columns):
    records = [
        {"at": {"$date": "2024-03-25T00:00:00Z"}, "rating": 5, "author": "bo", "text": "Good"},
        {
            "at": 1711411200,
            "rating": {"max": 5, "value": 2},
            "author": {"name": "cy", "city": "Ely"},
            "body": "Bad",
        },
    ]
    rows = [row.record for row in read(json.dumps(records), ratee="ann", columns=columns, **on("stars"))]
    assert [(each.time, each.value, each.rater, each.comment) for each in rows] == [
        (1711324800, "5", "bo", "Good"),
        (1711411200, "2", "cy", "Bad"),
    ]


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("Number of ratings", ["12", "1", "3"], "looks like a count"),
        ("Buyer moniker", CELLS["rater"], "'rater=Buyer moniker'"),
        ("What happened", ["It came on time, thanks!", "The box was badly dented", "Late."], "the comment"),
    ],
)
def test_an_ignored_column_that_seems_to_matter_is_noted(read, header, cells, words):
    assert noted(read(beside_the_others("", {header: cells})), words)
    assert not noted(
        read(beside_the_others("", {"helpful_count": OTHER, "Colour": CELLS["rater"]})), "looks like"
    )


def test_without_a_header_a_product_is_not_offered_as_the_rater(read):
    text = "Mug,It came on time and whole,5,2024-03-25\nMug,The box was badly dented,2,2024-03-26\n"
    with pytest.raises(UnclearColumns) as caught:
        read(text, ratee="ann", **on("stars"))
    assert options_in(caught.value) == ["-,comment,value,time"]


def test_a_wrapper_of_detailed_ratings_is_not_the_rating(read):
    records = [{"at": "2024-03-25", "rating": {"speed": 5, "care": 2}}, {"at": "2024-03-26", "rating": None}]
    with pytest.raises(UnclearColumns, match=r"'rating\.care'"):
        read(json.dumps(records), ratee="ann", **on("stars"))


def test_ratings_on_another_scale_are_not_mistaken_for_free_text(read):
    file = read(
        "ratee,rating,date\n" + "".join(f"ann,{n}/100,2024-03-25\n" for n in range(50)), **on("stars")
    )
    assert {"is out of 100" in row.cause for row in file} == {True}


def test_a_fuller_column_of_names_is_noted_beside_a_sparse_rater(read):
    assert noted(
        read(beside_the_others("", {"buyer_id": ["7", "", ""], "name": CELLS["rater"]})), "rater=name"
    )
    assert not noted(read(beside_the_others("", {"buyer_id": OTHER, "name": CELLS["rater"]})), "rater=name")


def test_the_note_on_a_second_comment_warns_of_replies(read):
    columns = {"comment": ["Thank you for buying from us"] * 3, "buyer_comment": CELLS["comment"]}
    assert noted(read(beside_the_others("", columns)), "and not a reply")


@pytest.mark.parametrize(
    "others",
    [
        {"buyer_id": ["4", "5", "6"], "receiver": ["1", "5", "3"]},
        {"reviewer_id": ["4", "2", "6"], "receiver": ["1", "5", "3"]},
    ],
)
def test_a_column_that_is_now_the_seller_and_now_the_buyer_may_be_the_ratee(read, others):
    with pytest.raises(UnclearColumns) as caught:
        read(beside_the_others("ratee", {"seller_id": ["1", "2", "3"]} | others))
    assert options_in(caught.value) == ["ratee=seller_id", "ratee=receiver"]


def test_a_brand_that_is_sometimes_the_seller_is_no_rival(read):
    columns = {"seller": ["s1", "s1", "s2"], "buyer": CELLS["rater"], "brand": ["s1", "Acme", "s2"]}
    assert read(beside_the_others("ratee", columns)).mapping["ratee"] == "seller"


@pytest.mark.parametrize(("party", "asks"), [("driver", True), ("courier", True), ("customer", False)])
def test_the_party_that_the_ratings_header_names_may_be_the_ratee(read, party, asks):
    columns = {"vendor_id": CELLS["ratee"], f"{party}_id": ["p1", "p2", "p2"], f"{party}_rating": STARS}
    text = table(columns | {"time": CELLS["time"]})
    if asks:
        with pytest.raises(UnclearColumns) as caught:
            read(text, **on("stars"))
        assert options_in(caught.value) == ["ratee=vendor_id", f"ratee={party}_id"]
    else:
        assert read(text, **on("stars")).mapping["ratee"] == "vendor_id"


def test_a_full_column_replaces_a_sparse_rating_only_if_they_agree(read):
    def columns(first):
        return beside_the_others("value", {"rating": [first, "", ""], "customer_score": STARS})

    assert read(columns("5"), **on("stars")).mapping["value"] == "customer_score"
    with pytest.raises(UnclearColumns) as caught:
        read(columns("2"), **on("stars"))
    assert options_in(caught.value) == ["value=rating", "value=customer_score"]


def test_a_second_rating_beside_the_buyers_is_noted_until_the_rating_is_named(read):
    text = beside_the_others("value", {"rider_rating": STARS, "captain_rating": OTHER})
    assert noted(read(text, **on("stars")), "add: --columns value=captain_rating")
    assert not noted(read(text, columns="value=rider_rating", **on("stars")), "on the scale too")


def test_small_numbers_may_be_a_count_where_nothing_tells_ratings_apart(read):
    counts = {"occurrences": ["12", "1", "30"]}
    assert noted(read(beside_the_others("", counts), **on("stars")), "looks like a count")
    with_raters = beside_the_others("", counts | {"buyer": CELLS["rater"]})
    assert not noted(read(with_raters, **on("stars")), "looks like a count")


@pytest.mark.parametrize(("bare", "scores"), [("Shop", False), ("Stall", True)])
def test_a_number_in_brackets_is_no_score_beside_the_same_name_without_it(read, bare, scores):
    rows = f"{bare},5,2024-03-25\n" * 3000 + "Shop (2),1,2024-03-25\n"
    assert read("ratee,value,time\n" + rows).ratees_have_scores is scores


def test_bad_records_on_one_line_name_it_once(read):
    file = read(json.dumps([{"rating": each, "date": "2024-03-25"} for each in (5, None, None)]), ratee="ann")
    assert len(list(file)) == 3
    assert file.problems[0].startswith("Lines 1 (2 rows)")


def test_a_recipient_is_the_ratee_only_if_they_are_sometimes_the_seller(read):
    def columns(recipients):
        others = {"seller_id": CELLS["ratee"], "buyer_id": CELLS["rater"], "recipient": recipients}
        return beside_the_others("ratee", others)

    assert read(columns(["s1", "Bo", "s2"])).mapping["ratee"] == "recipient"
    with pytest.raises(UnclearColumns) as caught:
        read(columns(["Ann Lee", "Bo Park", "Cy Fox"]))
    assert options_in(caught.value) == ["ratee=seller_id", "ratee=recipient"]
