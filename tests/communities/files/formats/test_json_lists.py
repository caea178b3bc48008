import json

import pytest

from communities.files import FileError, limits

ANN = {"ratee": "ann", "value": 5, "time": 1700000000}
BO = ANN | {"ratee": "bo"}
BARE = {"value": 5, "time": 1700000000}


def ratees(file):
    return [row.record.ratee for row in file]


@pytest.mark.parametrize(
    ("document", "path"),
    [
        ({"status": {"code": 200}, "response": {"reviews": [ANN, BO]}}, "response.reviews"),
        ({"things": [ANN, BO]}, "things"),
        ({"a": "x", "b": "y", "feed": {"link": [{"href": "x"}], "entry": [ANN, BO]}}, "feed.entry"),
        ({"data": {"shop": {"edges": [ANN, BO]}}}, "data.shop.edges"),
        ({"items": [{"sku": "1"}], "reviews": [ANN, BO]}, "reviews"),
        ({"data": [], "included": {"list": [ANN, BO]}}, "included.list"),
        ([{"sku": "1", "reviews": [ANN]}, {"sku": "2"}, {"reviews": [BO]}, {"reviews": []}], "reviews"),
        ([{"type": "header"}, {"type": "table", "data": [ANN, BO]}], "data"),
        ({"shop": {"list": [ANN | {"replies": [BARE]}, BO]}}, "shop.list"),
        ([{"rating": 4.5, "date": "2024-03-25", "reviews": [ANN, BO]}], "reviews"),
        ({"x": [{"reviews": [ANN]}, {"reviews": BO}]}, "x.reviews"),
    ],
)
def test_the_list_is_found_where_it_is_clear(read, document, path):
    file = read(json.dumps(document))
    assert ratees(file) == ["ann", "bo"]
    assert f"The list '{path}' is read" in file.notes[0]


def test_records_at_the_top_are_read_before_the_lists_inside_them(read):
    file = read(json.dumps([ANN | {"history": [BO]}]))
    assert ratees(file) == ["ann"]
    assert "not read: 'history'" in file.notes[0]


def test_a_list_is_known_by_the_words_of_its_keys(read):
    review = {"starRating": 5, "createTime": "2024-03-25"}
    file = read(json.dumps({"shop": {"orders": [{"total": 5}], "said": [review]}}), ratee="ann")
    assert [row.record.value for row in file] == ["5"]


def test_positions_count_in_the_records_at_the_top(read):
    record = {"q1": "ann", "q2": 5, "q3": 1700000000, "history": [BO]}
    assert ratees(read(json.dumps([record]), columns="ratee,value,time")) == ["ann"]


def test_a_list_of_pages_is_one_list(read):
    assert ratees(read(json.dumps([[ANN], [BO]]))) == ["ann", "bo"]


@pytest.mark.parametrize("path", ["me.given", "$.me.given[*]", "/me/given", ".ME.Given[]"])
def test_of_two_lists_one_must_be_named(read, path):
    content = json.dumps({"me": {"received": [ANN], "given": [BO]}})
    for unclear in (None, "me.gone"):
        with pytest.raises(FileError, match=r"--list: me\.received, me\.given\.") as refusal:
            read(content, list_path=unclear)
        assert refusal.value.option == "list_path"
    assert ratees(read(content, list_path=path)) == ["bo"]


def test_of_two_lists_in_an_envelope_one_must_be_named(read):
    content = json.dumps({"reviews": [ANN], "ratings": [BO]})
    with pytest.raises(FileError, match="--list reviews or --list ratings"):
        read(content)
    assert ratees(read(content, list_path="ratings")) == ["bo"]


def test_named_columns_point_to_their_list(read):
    content = json.dumps({"r": {"a": [{"x": 1}], "b": [{"who": "ann", "q1": 5, "q2": 1700000000}]}})
    assert ratees(read(content, columns="ratee=who,value=q1,time=q2")) == ["ann"]


def test_records_inherit_the_ratee_of_the_object_around_them(read):
    sellers = [{"reviews": [BARE], "id": "ann"}, {"id": "bo", "reviews": [BARE, BARE]}]
    assert ratees(read(json.dumps({"sellers": sellers}))) == ["ann", "bo", "bo"]
    content = json.dumps({"seller_id": "cy", "reviews": [BARE]})
    assert ratees(read(content)) == ["cy"]
    assert ratees(read(content, ratee="shop")) == ["shop"]
    assert ratees(read(json.dumps({"seller_id": "cy", "reviews": [BARE | {"seller": "ann"}]}))) == ["ann"]


def test_a_named_list_is_found_however_late_it_comes(read):
    assert ratees(read(json.dumps([{"sku": "1"}] * 300 + [{"q": [ANN]}]), list_path="q")) == ["ann"]


def test_lists_larger_than_the_window_are_read_or_skipped(read, monkeypatch):
    monkeypatch.setattr(limits, "ROW_CHARACTERS", 150)
    document = [{"orders": {"all": [{"sku": 1}] * 300}, "profile": {"reviews": [ANN] * 300}}]
    rows = list(read(json.dumps(document).replace('{"ratee', '\n{"ratee')))
    assert [(row.line, row.record.ratee) for row in rows] == [(line, "ann") for line in range(2, 302)]


def test_a_nested_list_that_is_cut_short_is_refused(read):
    with pytest.raises(FileError, match="cut short"):
        read(json.dumps({"response": {"reviews": [ANN, BO]}})[:-20])
