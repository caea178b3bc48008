"""What an undo, and importing again after it, does to disputes, mail, profiles and sites."""

import pytest
from django.utils import timezone

from aggregation.disputes.marks import marks_of
from aggregation.models import DetachedDispute, Dispute, PendingScrub
from communities.consent import decisions
from communities.models import Account, Feedback
from oras.models import Site
from oras.sites.grants import allow
from tests.communities.imports.stored import undo
from tests.mail import deliver
from tests.oras.sites.marketplace import add_site
from tests.portal import ALEX, accept_accounts, run, score


def test_a_rating_does_not_inherit_the_decision_on_an_undone_one_with_its_number(bring, alex, admin_client):
    bring(f"ratee,rater,value,time\n{ALEX},al,5,2023-01-15\n")
    wrong = bring(f"id,ratee,rater,value,time\n1,{ALEX},bo,1,2024-01-15\n")
    alex.post(f"/me/ratings/{Feedback.objects.get(external_id='1').pk}/dispute/", {"complaint": "Not mine"})
    admin_client.post(f"/disputes/{Dispute.objects.get().pk}/", {"decision": "left_out", "reason": "True"})
    assert score().count == 1
    undo(wrong)
    bring(f"id,ratee,rater,value,time\n1,{ALEX},cy,2,2024-05-15\n")
    assert score().count == 2


ROWS = "id,ratee,who,value,time,comment\n" + "".join(
    f"{id_},{ALEX},{rater},{value},01/02/2024,{comment}\n"
    for id_, rater, value, comment in [
        ("7", "al", 1, "Slow"),
        ("8", "bo", 1, "Slander"),
        ("9", "cy", 5, "Fine"),
    ]
)
FIRST = "--date-order", "mdy", "--columns", "id=-,rater=who"


@pytest.fixture
def disputed(bring, alex, admin_client):
    """An import in which bo's rating has been left out."""
    report = bring(ROWS, *FIRST)
    alex.post(f"/me/ratings/{Feedback.objects.get(comment='Slander').pk}/dispute/", {"complaint": "Not mine"})
    admin_client.post(f"/disputes/{Dispute.objects.get().pk}/", {"decision": "left_out", "reason": "Proven"})
    return report


def left_out():
    ratings = list(Feedback.objects.all())
    return [row.comment for row, marks in zip(ratings, marks_of(ratings), strict=True) if marks.left_out]


@pytest.mark.parametrize("other_ratings", [0, 1])
@pytest.mark.parametrize(
    ("text", "options"),
    [
        (ROWS, FIRST),
        (ROWS, ("--date-order", "dmy", "--columns", "comment=comment")),
        (ROWS.replace("01/02/2024", "2024-02-01").replace("7,", "17,"), ("--columns", "rater=who")),
    ],
    ids=["the same", "other options", "an edited file"],
)
def test_a_decision_survives_an_undo_and_a_new_import(bring, disputed, text, options, other_ratings):
    for _ in range(other_ratings):
        bring(f"ratee,value,time\n{ALEX},5,2023-01-15\n")
    for _ in range(2):
        undo(disputed)
        assert Account.objects.count() == other_ratings
        disputed = bring(text, *options)
        assert (left_out(), score().count) == (["Slander"], 2 + other_ratings)


def test_only_hashes_outlive_the_account_and_they_fit_no_other_rating(bring, disputed):
    undo(disputed)
    kept = str([*DetachedDispute.objects.values(), *Dispute.objects.values()])
    assert "left_out" in kept
    assert not any(text in kept for text in (ALEX, "Slander", "Not mine", "Proven"))
    bring(ROWS.replace("bo,1,01/02/2024,Slander", "di,1,01/02/2024,Rude"), *FIRST)
    assert (left_out(), score().count) == ([], 3)


def test_a_decision_returns_with_a_rating_whose_retraction_is_undone(bring, alex, admin_client):
    bring(f"id,ratee,value,time\nr1,{ALEX},1,2024-01-15\n")
    alex.post(f"/me/ratings/{Feedback.objects.get().pk}/dispute/", {"complaint": "Not mine"})
    admin_client.post(f"/disputes/{Dispute.objects.get().pk}/", {"decision": "left_out", "reason": "True"})
    undo(bring("id,retracted\nr1,true\n"))
    assert left_out() == [""]


def test_a_withdrawal_erases_a_dispute_that_waits_for_its_rating(bring, disputed, alex, stars):
    bring(f"ratee,value,time\n{ALEX},5,2023-01-15\n")
    undo(disputed)
    assert DetachedDispute.objects.count() == 1
    decisions.withdraw(alex.ratee, stars)
    assert not DetachedDispute.objects.exists()


def test_only_recent_imported_ratings_are_mailed_as_new(bring, alex):
    bring(f"ratee,value,time\n{ALEX},1,2019-01-15\n{ALEX},1,{timezone.now():%Y-%m-%d}\n")
    assert "You have 1 new negative rating " in "".join(mail.body for mail in deliver())


def test_an_undo_that_takes_an_address_back_affects_its_owner(bring, alex):
    text = f"ratee,mail,value,time\nann,{ALEX},5,2024-01-15\n"
    bring(text)
    second = bring(text, "--columns", "ratee=ratee,ratee_email=mail")
    accept_accounts()
    alex.post("/me/public/", {"handle": "shop"})
    assert "ann has a public profile" in run("imports", "undo", "stars", second["import"], "--dry-run")


def test_an_undo_says_whom_it_affects_and_tells_them(bring, alex, admin_client):
    first = bring(f"ratee,value,time\n{ALEX},5,2024-01-15\nben,5,2024-01-15\n")
    accept_accounts()
    asking = "imports", "undo", "stars", first["import"], "--dry-run"
    assert "No public profile" in run(*asking)
    alex.post("/me/public/", {"handle": "shop"})
    allow(Site.objects.get(pk=add_site("Market")["client_id"]), alex.user)
    assert run(*asking, "--json")["affected"] == [
        {"member": ALEX, "profile": True, "sites": 1, "loses_account": True}
    ]
    warning = f"{ALEX} has a public profile and 1 connected site, and may be left without ratings"
    assert warning in admin_client.get("/manage/stars/import/").text
    deliver()
    assert warning in run(*asking[:-1])
    assert "sees nothing until you share with it again" in "".join(mail.body for mail in deliver())


def test_an_undo_that_closes_no_account_makes_a_scrub_due(bring):
    bring(f"ratee,value,time\n{ALEX},5,2023-01-15\n")
    second = bring(f"ratee,value,time,comment\n{ALEX},1,2024-01-15,Private words\n")
    assert not PendingScrub.objects.exists()
    undo(second)
    assert (Account.objects.count(), PendingScrub.objects.count()) == (1, 1)


BY_USERNAME = f"login,mail,rater,value,time,comment\nalex,{ALEX},al,1,2024-01-15,Slow\n" + (
    f"alex,{ALEX},bo,1,2024-01-16,Slander\n"
)
READINGS = ["ratee=mail", "ratee=login,ratee_email=mail"]


@pytest.mark.parametrize("undone", [True, False], ids=["after an undo", "replacing"])
@pytest.mark.parametrize(("first", "second"), [READINGS, READINGS[::-1]])
def test_a_decision_follows_its_rating_to_another_member_id_with_the_same_address(
    bring, alex, admin_client, first, second, undone
):
    report = bring(BY_USERNAME, "--columns", first)
    accept_accounts()
    alex.post(f"/me/ratings/{Feedback.objects.get(comment='Slander').pk}/dispute/", {"complaint": "Not mine"})
    admin_client.post(f"/disputes/{Dispute.objects.get().pk}/", {"decision": "left_out", "reason": "Proven"})
    if undone:
        undo(report)
    report = bring(BY_USERNAME, "--columns", second)
    assert (left_out(), Feedback.objects.count()) == (["Slander"], 2)
    if not undone:
        undo(report)
        assert (left_out(), Feedback.objects.count()) == (["Slander"], 2)


def test_a_decision_does_not_pass_to_a_similar_rating_of_the_same_persons_other_shop(bring, disputed):
    undo(disputed)
    bring(f"ratee,ratee_email,rater,value,time,comment\nstall,{ALEX},bo,1,2024-01-02,Slander\n")
    assert (left_out(), DetachedDispute.objects.count()) == ([], 1)
