"""Ids that collide cost no rating, and ids that are real still correct and retract."""

import pytest

from tests.communities.imports.stored import counts, noted, values

HEADER = "id,rater,rating,date\n"
ANN = HEADER + "1,bo,5,2024-01-01\n2,cy,4,2024-01-02\n"
BEN = HEADER + "1,di,1,2024-01-01\n2,ed,2,2024-02-02\n"


@pytest.fixture(params=[1, 1000], autouse=True)
def batch_size(request, monkeypatch):
    monkeypatch.setattr("communities.imports.importing.RECORDS_AT_ONCE", request.param)


def test_two_sellers_numbered_from_one_each_keep_and_correct_their_own(bring):
    bring(ANN, "--ratee", "ann")
    report = bring(BEN, "--ratee", "ben")
    assert (counts(report), values()) == ({"added": 2}, {"ann": "54", "ben": "12"})
    assert noted(report, "first '1' on line 2")
    assert counts(bring(BEN.replace("di,1", "di,3"), "--ratee", "ben")) == {"changed": 1, "unchanged": 1}
    assert values() == {"ann": "54", "ben": "32"}


def test_a_retraction_hits_the_named_ratee_and_without_one_nobody(bring):
    bring(ANN, "--ratee", "ann")
    bring(BEN, "--ratee", "ben")
    report = bring("id,retracted\n1,true\nunknown,true\n")
    assert (report["set_aside"], noted(report, "--ratee"), values()) == (1, True, {"ann": "54", "ben": "12"})
    bring("id,retracted\n1,true\n", "--ratee", "ben")
    assert values() == {"ann": "54", "ben": "2"}


@pytest.mark.parametrize("options", [(), ("--columns", "rater=-")])
def test_one_sellers_monthly_files_numbered_from_one_add_up(bring, options):
    bring(ANN, "--ratee", "ann", *options)
    bring(HEADER + "1,di,1,2024-02-01\n2,ed,2,2024-02-02\n", "--ratee", "ann", *options)
    assert values() == {"ann": "5412"}


@pytest.mark.parametrize("options", [(), ("--columns", "rater=-")])
def test_a_longer_export_whose_numbers_have_shifted_adds_only_the_new(bring, options):
    bring(ANN, "--ratee", "ann", *options)
    bring(HEADER + "1,di,1,2024-01-03\n2,bo,5,2024-01-01\n3,cy,4,2024-01-02\n", "--ratee", "ann", *options)
    assert values() == {"ann": "541"}


def test_rows_that_share_a_products_id_are_all_kept_in_any_order(bring):
    rows = ["P,ann,5,2024-01-01\n", "P,ann,4,2024-01-01\n", "P,ann,1,2024-01-03\n", "P,ann,2,2024-01-04\n"]
    header = "id,ratee,rating,date\n"
    assert noted(bring(header + "".join(rows[:3])), "--columns id=-")
    assert counts(bring(header + "".join(reversed(rows)))) == {"added": 1, "unchanged": 3}
    assert values() == {"ann": "4512"}


def test_one_id_for_both_sides_of_a_deal_is_two_ratings(bring):
    for _ in range(2):
        bring("id,rater,ratee,rating,date\nd7,ann,ben,1,2024-01-01\nd7,ben,ann,4,2024-01-01\n")
        assert values() == {"ann": "4", "ben": "1"}


def test_a_row_that_repeats_or_edits_an_earlier_one_counts_once_with_a_note(bring):
    text = HEADER + "a,bo,5,2024-01-01\na,bo,2,2024-01-05\nb,cy,4,2024-01-06\nb,cy,4,2024-01-06\n"
    for _ in range(2):
        report = bring(text, "--ratee", "ann")
        assert (values(), noted(report, "replace an earlier"), noted(report, "count once")) == (
            {"ann": "24"},
            True,
            True,
        )


def test_a_later_file_corrects_by_id_and_a_wrong_guess_can_be_taken_back(bring):
    bring("id,ratee,rating,date\nr1,ann,5,2024-01-01\n")
    later = "id,ratee,rating,date\nr1,ann,1,2024-03-01\n"
    assert (noted(bring(later), "--columns id=-"), values()) == (True, {"ann": "1"})
    bring(later, "--columns", "id=-")
    assert values() == {"ann": "51"}


def test_a_row_without_consent_does_not_remove_anothers_rating(bring, stars):
    bring(ANN, "--ratee", "ann")
    stars.holds.create(key=stars.hasher()("ben"), kind="withdrawn")
    assert (bring(BEN, "--ratee", "ben")["no_consent"], values()) == (2, {"ann": "54"})


def test_the_last_word_on_an_id_in_one_file_wins(bring):
    rows = "a,ann,5,2024-01-01,\na,,,,true\nb,,,,true\nb,ann,3,2024-01-02,\n"
    for _ in range(2):
        bring("id,ratee,rating,date,retracted\n" + rows)
        assert values() == {"ann": "3"}
