"""An account that a community attaches to a user who did not expect it."""

import pytest
from django.db import transaction
from django.test import Client

from aggregation.models import ProofRequest
from communities.consent import decisions
from communities.models import Import
from communities.pull import pull_now
from tests.oras.users import make_admin
from tests.portal import ALEX, PASSWORD, accept_accounts, add_community, record, run, score, sign_up, store
from tests.signals import notices  # noqa: F401


@pytest.fixture
def smears(alex, bazaar, tmp_path):
    """Alex has ten good ratings, a badge and an approved request. Then a community imports 100 bad ones."""
    store(bazaar, *(record(rater=f"buyer {n}") for n in range(10)))
    alex.post("/me/public/", {"handle": "alex"})
    alex.post(f"/me/requests/{ProofRequest.objects.create(words='A lamp').link}/", {"approve": ""})
    community = add_community("smears")
    rows = "".join(f"{ALEX},made-up {n},negative,2023-12-01\n" for n in range(100))
    (tmp_path / "bad.csv").write_text(f"ratee,rater,value,time\n{rows}")
    run("import_feedback", "smears", tmp_path / "bad.csv", "--consent-attested")
    return community


def shown():
    """For the profile and each approved request: its count of ratings, and of missing communities."""
    pages = ["/p/alex/", *(f"/prove/{each.pk}/" for each in ProofRequest.objects.all())]
    contexts = [Client().get(page).context for page in pages]
    return {(each["result"].count, each["missing"]) if "result" in each else None for each in contexts}


def test_it_is_looked_up_at_once_and_joins_the_proofs_only_when_accepted(alex, smears):
    assert (score().count, shown()) == (110, {(10, 0)})
    alex.post("/me/public/", {"handle": "alex"})
    alex.post(f"/me/requests/{ProofRequest.objects.create(words='A vase').link}/", {"approve": ""})
    assert shown() == {(10, 0)}
    assert "1 new account waits for your answer" in alex.get("/me/public/").text

    alex.post(f"/me/accounts/{smears.accounts.get().pk}/accept/")
    assert shown() == {(110, 0)}
    assert "waits for your answer" not in alex.get("/me/").text
    assert "Account accepted" in alex.get("/me/consent/").text


def test_a_certificate_has_all_that_a_look_up_has_and_is_revoked_with_it(alex, smears):
    link = alex.post("/me/certificates/", {"subject": ALEX, "preset": "balanced", "days": 1}).url
    assert Client().get(link).context["check"].claims["result"]["count"] == 110
    alex.post(f"/me/accounts/{smears.accounts.get().pk}/disown/")
    assert Client().get(link).context["check"].status == "revoked"


ENDINGS = {
    "disowned": lambda alex, community: alex.post(f"/me/accounts/{community.accounts.get().pk}/disown/"),
    "paused": lambda alex, community: alex.post("/me/communities/smears/pause/"),
    "withdrawn": lambda alex, community: alex.post("/me/communities/smears/withdraw/"),
    "undone": lambda alex, community: run("imports", "undo", "smears", Import.objects.get().pk),
}


@pytest.mark.parametrize("end", ENDINGS.values(), ids=ENDINGS)
def test_getting_rid_of_it_leaves_a_mark_only_once_it_was_accepted(alex, smears, end):
    with transaction.atomic():
        end(alex, smears)
        accept_accounts()
        assert (score().count, shown()) == (10, {(10, 0)})
        transaction.set_rollback(True)
    accept_accounts()
    end(alex, smears)
    assert shown() in ({None}, {(10, 1)})


def test_an_account_that_is_moved_to_a_user_waits_too(alex, bazaar, feed):
    store(bazaar, record())
    alex.post("/me/public/", {"handle": "alex"})
    feed.feedback.append(record("negative", "m1"))
    for email in "cheat@example.com", ALEX:
        feed.consent("m1", email=email)
        pull_now(feed.community)
    assert (score().count, shown()) == (2, {(1, 0)})
    alex.post(f"/me/accounts/{feed.community.accounts.get().pk}/disown/")
    assert (score().count, shown()) == (1, {(1, 0)})


def test_the_accounts_that_someone_finds_on_signing_up_do_not_wait(bazaar):
    for community in bazaar, add_community("forum"):
        store(community, record(), accepted=False)
    sign_up("alex", ALEX).post("/me/public/", {"handle": "alex"})
    assert shown() == {(2, 0)}


def test_admins_are_told_once_three_people_have_disowned_a_communitys_accounts(feed, notices):  # noqa: F811
    admin, people = make_admin(), [sign_up(f"u{n}", f"u{n}@example.com") for n in range(4)]
    for member, owner in enumerate([0, 0, 1, 2, 3]):
        feed.consent(f"m{member}", email=f"u{owner}@example.com")
    pull_now(feed.community)
    people.pop().user.emailaddress_set.all().delete()  # Removing an address accuses nobody.
    reports = []
    for person in people:
        for account in person.ratee.accounts.all():
            decisions.disown(person.ratee, feed.community, account.pk)
        reports.append([each for each in notices if each["kind"] == "report"])
    [[], [], [report]] = reports
    assert report["user_ids"] == [admin.user.pk]
    assert "3 people have said that an account in Shop is not theirs" in report["text"]


def test_a_file_that_adds_an_address_to_a_member_is_held_to_the_same_rules(alex, bazaar, tmp_path):
    store(bazaar, record())
    alex.post("/me/public/", {"handle": "alex"})
    sign_up("gone", "gone@example.com").post("/me/delete/", {"password": PASSWORD})
    add_community("forum")
    rows = f"1,m1,{ALEX},negative,2024-01-01\n2,m2,gone@example.com,negative,2024-01-01\n"
    (path := tmp_path / "f.csv").write_text(f"id,ratee,contact,value,time\n{rows}")
    for column in "-", "contact":
        run(
            "import_feedback",
            "forum",
            path,
            "--consent-attested",
            "--columns",
            f"ratee=ratee,ratee_email={column}",
        )
    assert (score().count, shown(), score("gone@example.com")) == (2, {(1, 0)}, None)
