import pytest

from communities.feedback.records import BadRecord, Retraction, canonical, parse_member, parse_record

GOOD = {"id": "1", "ratee": "ana", "value": 5, "time": 1_700_000_000}


def test_zero_is_a_value_and_an_id():
    record = parse_record(
        {"id": 0, "ratee": 0, "rater": 0, "value": 0, "time": 0, "amount": 0, "rater_reputation": 0}
    )
    assert (record.id, record.ratee, record.rater, record.value) == ("0", "0", "0", "0")
    assert (record.time, record.amount, record.rater_reputation) == (0, 0, 0)


@pytest.mark.parametrize("time", ["2023-11-14T22:13:20Z", "2023-11-14t23:13:20+01:00", "1700000000", 1.7e9])
def test_a_time_is_the_same_in_every_form(time):
    assert parse_record(GOOD | {"time": time}).time == 1_700_000_000


def test_a_retraction_needs_only_its_id():
    assert parse_record({"id": 7, "retracted": True, "time": "junk"}) == Retraction("7")


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("id", None),
        ("id", "x" * 256),
        ("ratee", " "),
        ("value", None),
        ("value", True),
        ("value", float("nan")),
        ("value", [5]),
        ("time", "yesterday"),
        ("time", "2023-11-14T22:13:20"),
        ("time", 1_700_000_000_000),
        ("time", "0001-01-01T00:00:00+12:00"),
        ("amount", -1),
        ("amount", "1e999"),
        ("rater_reputation", "high"),
        ("role", "landlord"),
        ("currency", "ß" * 6),  # Twelve letters in capitals.
        ("dimensions", [4]),
        ("dimensions", {"": 4}),
        ("comment", "a\x00b"),
        ("comment", "\ud800"),
        ("retracted", "false"),
    ],
)
def test_a_bad_field_is_named(field, value):
    with pytest.raises(BadRecord) as caught:
        parse_record(GOOD | {field: value})
    assert caught.value.field == field


def test_only_addresses_lose_their_letter_case():
    record = parse_record(GOOD | {"ratee": "Ana@Example.COM", "rater": "Bo"})
    assert (record.ratee, record.rater) == ("ana@example.com", "Bo")


@pytest.mark.parametrize("consent", ["true", 1, None, "false"])
def test_consent_must_be_said_in_so_many_words(consent):
    with pytest.raises(BadRecord, match="consent"):
        parse_member({"id": "ana", "consent": consent})


def test_a_refusal_counts_whatever_else_is_wrong_with_it():
    assert parse_member({"id": "ana", "consent": False, "email": 5}).consent is False


def test_spellings_of_one_rating_compare_equal():
    assert {canonical(text) for text in ["1", "+1", "1.0", " 01 "]} == {"1"}
    assert canonical("-0") == "0"
    assert canonical("Positive ") == "positive"
