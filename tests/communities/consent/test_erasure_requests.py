"""An admin erases one member or one rater, for good."""

from pathlib import Path

import pytest
from django.core.management import CommandError
from django.db import connection

from communities.pull import pull_now
from tests.communities.consent.test_withdrawal import MARK, everything_stored
from tests.portal import ALEX, PLAIN, T0, record, run, score, sign_up, store

TOOLS = "/manage/shop/tools/"


@pytest.fixture
def shop(feed):
    feed.consent("member-77", email=ALEX)
    feed.consent("bo")
    feed.feedback += [
        record(ratee="member-77"),
        record(ratee="bo", id="given", rater="member-77", comment=MARK),
        record(ratee="bo", rater="member-77", comment=MARK, time="junk"),
        record("negative", "bo", rater="cy", comment="Late"),
    ]
    run("sync")
    return feed.community


def test_nothing_brings_an_erased_member_back(shop, feed, audits):
    assert "with them: 1" in run("community", "erase-member", "shop", "member-77")
    for consent in False, True:
        feed.consent("member-77", consent)
    feed.consent("member-78", email=ALEX)
    sign_up("back", ALEX).post("/me/communities/shop/allow/")
    pull_now(shop, full=True)
    assert store(shop, record(), record(ratee="member-77")).no_consent == 2
    assert [account.member_id for account in shop.accounts.all()] == ["bo"]
    assert "member-77" not in everything_stored()
    assert audits == [{"actor": None, "action": "Erased a member", "community": "shop"}]
    assert "with them: 0" in run("community", "erase-member", "shop", "member-77")


@pytest.mark.django_db(transaction=True)
def test_nothing_brings_an_erased_raters_name_or_comments_back(shop, feed, tmp_path):
    assert score("shop:bo", params=PLAIN).score == pytest.approx(2 / 3)
    assert "comment: 1" in run("community", "erase-rater", "shop", "member-77")
    assert score("shop:bo", params=PLAIN).score == 0.5  # An unnamed rater has no standing.
    files = [Path(f"{connection.settings_dict['NAME']}{end}") for end in ("", "-wal")]
    assert not any(MARK.encode() in file.read_bytes() for file in files if file.exists())

    feed.feedback += [
        record(ratee="bo", id="given", comment=MARK),
        record(ratee="bo", rater="member-77", comment=MARK),
    ]
    pull_now(shop, full=True)
    (tmp_path / "f.csv").write_text(f"ratee,value,time,rater,comment\nbo,positive,{T0},member-77,{MARK}\n")
    run("import_feedback", "shop", tmp_path / "f.csv", "--consent-attested")
    assert MARK not in everything_stored()
    assert [row.comment for row in shop.feedback.exclude(rater_key=None)] == ["Late"]
    assert score("shop:bo").count == 4


def test_an_erased_raters_rating_of_themselves_still_does_not_count(bazaar):
    own = record(rater=ALEX, comment=MARK)
    store(bazaar, own)
    run("community", "erase-rater", "bazaar", ALEX.upper())
    assert (score().count, bazaar.feedback.get().comment) == (0, "")
    store(bazaar, own)
    assert (score().count, bazaar.feedback.get().comment) == (0, "")


@pytest.mark.parametrize("action", ["erase-member", "erase-rater"])
@pytest.mark.parametrize(
    ("member", "words"),
    [("member-7", "stores nothing"), (ALEX, "address of: member-77"), (" ", "not a member id")],
)
def test_a_wrong_identifier_is_refused(shop, action, member, words):
    with pytest.raises(CommandError, match=words):
        run("community", action, "shop", member)
    assert not shop.holds.exists()


def test_an_id_can_be_barred_before_it_arrives(bazaar):
    run("community", "erase-member", "bazaar", "later", "--even-if-unknown")
    assert store(bazaar, record(ratee="later")).no_consent == 1


def test_an_admin_finds_a_person_by_address_and_erases_them_on_a_page(shop, admin_client, admin_user, audits):
    [found] = admin_client.post(TOOLS, {"member": ALEX.title()}).context["found"]
    assert (found.member_id, found.received, found.given) == ("member-77", 1, 1)
    assert "Nothing is stored" in admin_client.post(TOOLS, {"member": "member"}).text
    admin_client.post(TOOLS, {"member": "member-77", "erase": ["member", "rater"]})
    assert (score(), shop.feedback.get(external_id="given").comment) == (None, "")
    assert [each["actor"] for each in audits] == [admin_user] * 2


def test_a_manager_cannot(shop, browser, agent):
    shop.managers.add(agent)
    assert browser.post(TOOLS, {"member": "member-77", "erase": "member"}).status_code == 403
    assert score().count == 1
