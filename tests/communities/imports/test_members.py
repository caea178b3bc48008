"""A member is one person however a file spells them, and can be given the address that claims the account."""

import pytest

from communities.consent import decisions
from communities.models import Account, Address, Feedback
from tests.communities.imports.stored import counts, noted, undo, values
from tests.portal import ALEX, score, sign_up

COMPOSED, DECOMPOSED = "Jos\u00e9", "Jose\u0301"
HEADER = "seller,buyer,rating,date\n"
WITH_MAIL = "--columns", "ratee=seller,ratee_email=mail"


def test_composed_and_decomposed_accents_are_one_id(bring):
    text = HEADER + "{0},{0}x,5,2024-01-01\n{1},{1}x,4,2024-01-02\n"
    bring(text.format(COMPOSED, DECOMPOSED))
    assert counts(bring(text.format(DECOMPOSED, COMPOSED))) == {"unchanged": 2}
    assert (values(), Feedback.objects.values("rater_key").distinct().count()) == ({COMPOSED: "54"}, 1)
    assert [score(f"stars:{name}").count for name in (COMPOSED, DECOMPOSED)] == [2, 2]


def test_the_ratee_option_matches_either_spelling(bring):
    bring(HEADER + f"{COMPOSED},bo,5,2024-01-01\n", "--ratee", DECOMPOSED)
    assert values() == {COMPOSED: "5"}


def test_a_withdrawal_holds_in_either_spelling(bring, stars):
    stars.holds.create(key=stars.hasher()(DECOMPOSED), kind="withdrawn")
    assert bring(HEADER + f"{COMPOSED},bo,5,2024-01-01\n")["no_consent"] == 1


def test_ids_that_differ_only_in_case_stay_apart_with_a_note(bring):
    assert not noted(bring(HEADER + "ann,bo,5,2024-01-01\n"), "letter case")
    report = bring(HEADER + "ben,cy,5,2024-01-02\nAnn,di,1,2024-01-03\nben,Cy,4,2024-01-04\n")
    assert (noted(report, "only in letter case: 2"), values()) == (
        True,
        {"ann": "5", "Ann": "1", "ben": "54"},
    )


def test_a_later_export_with_higher_scores_adds_nothing(bring):
    text = HEADER + "ann ({0}),bo ({0}),5,2024-01-01\nann ({0}),c***y ({0}),1,2024-01-02\n"
    bring(text.format(12))
    assert (counts(bring(text.format(13))), values()) == ({"unchanged": 2}, {"ann": "51"})


def test_numbers_that_tell_ratees_apart_stay(bring):
    bring(HEADER + "Shop (1),bo,5,2024-01-01\nShop (2),bo,1,2024-01-02\n")
    assert values() == {"Shop (1)": "5", "Shop (2)": "1"}


@pytest.mark.parametrize("rater", ["b***o", "bo (12)", DECOMPOSED])
def test_a_rater_who_was_stored_as_written_is_not_doubled(bring, stars, rater):
    bring(HEADER + "ann,someone,5,2024-01-01\n")
    Feedback.objects.update(rater_key=stars.hasher()(rater))
    bring(HEADER + f"ann,{rater},5,2024-01-01\nann,cy,4,2024-01-02\n")
    assert values() == {"ann": "54"}


def test_a_longer_export_read_with_another_rater_column_is_not_doubled(bring, stars):
    text = "seller,name,login,rating,date\nann,Bo Smith,bo,5,2024-01-01\n"
    bring(text, "--columns", "rater=name")
    bring(text + "ann,Cy Jones,cy,4,2024-01-02\n", "--columns", "rater=login")
    assert set(Feedback.objects.values_list("rater_key", flat=True)) == set(map(stars.hasher(), ["bo", "cy"]))
    assert values() == {"ann": "54"}


@pytest.mark.parametrize(
    ("time", "comment", "result", "words"),
    [
        ("2024-01-01", "Late", "4", "Rows that correct"),
        ("2024-01-01 10:11:12", "", "4", "Rows that correct"),
        ("2024-01-01", "", "14", "did not correct"),
    ],
)
def test_a_corrected_file_without_ids_corrects_or_says_that_it_did_not(bring, time, comment, result, words):
    text = f"seller,buyer,rating,date,comment\nann,bo,%s,{time},{comment}\n"
    bring(text % 1)
    report = bring(text % 4)
    assert (values(), noted(report, words)) == ({"ann": result}, True)
    undo(report)
    assert values() == {"ann": "1"}


def test_an_id_that_identifies_no_rating_merges_no_rows(bring):
    text = "id,rating,date\n" + "mug,5,2024-01-01\n" * 5 + "bowl,4,2024-01-02\nbowl,1,2024-01-03\n"
    for _ in range(2):
        bring(text, "--ratee", "ann")
        assert values() == {"ann": "5555541"}


def mails(*rows):
    return "seller,mail,rating,date\n" + "".join(
        f"{row},5,2024-01-{day:02}\n" for day, row in enumerate(rows, 1)
    )


def owners():
    return dict(Account.objects.values_list("member_id", "ratee__user__username"))


def test_a_member_claims_their_account_by_the_address_in_the_file(bring):
    report = bring(mails("ann,", f"ann,{ALEX.upper()}", "ben,none"), *WITH_MAIL)
    assert (report["added"], noted(report, "not an e-mail"), noted(report, "address: 1.")) == (3, True, True)
    sign_up("alex", ALEX)
    assert (owners(), score(ALEX).count, score("stars:ann").count) == ({"ann": "alex", "ben": None}, 2, 2)


def test_a_later_import_gives_the_address_and_its_undo_takes_it_back(bring):
    sign_up("alex", ALEX)
    assert noted(bring(mails(f"ann,{ALEX}")), "cannot claim")
    bring(mails(f"ann,{ALEX}"), *WITH_MAIL, "--dry-run")
    assert owners() == {"ann": None}
    second, third = (bring(mails(f"ann,{ALEX}") + "\n" * n, *WITH_MAIL) for n in (1, 2))
    undo(second)
    assert owners() == {"ann": "alex"}
    undo(third)
    assert (owners(), values(), Account.objects.get().email) == ({"ann": None}, {"ann": "5"}, "")


def test_a_file_neither_chooses_between_addresses_nor_changes_one(bring):
    report = bring(mails("ann,a@example.com", "ann,b@example.com", "ben,c@example.com"), *WITH_MAIL)
    later = bring(mails("ben,d@example.com"), *WITH_MAIL)
    assert (noted(report, "such as 'ann'"), noted(later, "such as 'ben'")) == (True, True)
    assert list(Address.objects.values_list("email", flat=True)) == ["c@example.com"]


def test_a_withdrawal_covers_the_address_under_any_member_id(bring, stars):
    alex = sign_up("alex", ALEX)
    bring(mails(f"ann,{ALEX}"), *WITH_MAIL)
    decisions.withdraw(alex.ratee, stars)
    assert (bring(mails(f"anne,{ALEX}"), *WITH_MAIL)["no_consent"], values()) == (1, {})


def test_ratee_email_alone_is_the_ratee(bring):
    bring(mails(f"ann,{ALEX}"), "--columns", "ratee_email=mail")
    assert values() == {ALEX: "5"}


def test_the_same_file_with_the_right_column_of_addresses_corrects_them(bring):
    sign_up("alex", ALEX)
    text = (
        "seller,wrong,mail,rating,date\n"
        f"ann,{ALEX},ann@example.com,5,2024-01-01\nben,{ALEX},,4,2024-01-02\n"
        "cy,cy@example.com,cy@example.com,4,2024-01-03\n"
    )

    def addresses():
        return list(Account.objects.order_by("member_id").values_list("email", flat=True))

    bring(text, "--columns", "ratee=seller,ratee_email=wrong")
    bring(text, *WITH_MAIL, "--dry-run")
    assert addresses() == [ALEX, ALEX, "cy@example.com"]
    report = bring(text, *WITH_MAIL)
    assert (addresses(), score(ALEX)) == (["ann@example.com", "", "cy@example.com"], None)
    assert noted(report, "replaced or removed: 2")
    undo(report)
    assert (addresses(), values()) == (["", "", "cy@example.com"], {"ann": "5", "ben": "4", "cy": "4"})


@pytest.mark.parametrize(
    ("time", "comment", "told"),
    [("2024-01-01 10:11:12", "", True), ("2024-01-01", "Late", True), ("2024-01-01", "", False)],
)
def test_a_row_without_a_rater_says_that_it_corrected_nothing(bring, time, comment, told):
    text = f"seller,buyer,rating,date,comment\nann,b***o,%s,{time},{comment}\n"
    bring(text % 1)
    assert (noted(bring(text % 4), "did not correct"), values()) == (told, {"ann": "14"})
