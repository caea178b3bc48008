"""The mail about a newly attested account, to users and to people who have not signed up."""

import re
from datetime import timedelta

import pytest
from django.db.models import F
from django.test import Client
from django.utils import timezone

from communities.models import Account, Import, PendingAccount, UnannouncedAccount
from oras import tasks
from oras.mail.unsolicited import Offer, offer_mail
from oras.models import Delivery, QueuedMail, Site, UnsolicitedMail, User
from oras.sites.changes import announce_changes
from oras.sites.grants import allow
from oras.sites.results import result_for
from tests.mail import deliver
from tests.oras.sites.marketplace import add_site
from tests.oras.users import configure
from tests.portal import ALEX, add_community, record, run, score, sign_up, store


@pytest.fixture
def forum(db):
    return add_community("forum")


def after(**time):
    """The mail that is sent once this much more time has passed."""
    passed = timedelta(**time)
    UnannouncedAccount.objects.update(attested_at=F("attested_at") - passed)
    PendingAccount.objects.update(counts_from=F("counts_from") - passed)
    UnsolicitedMail.objects.update(queued_at=F("queued_at") - passed)
    return deliver()


def test_a_site_gets_a_new_account_seven_days_after_the_mail_has_left(alex, bazaar, forum, settings):
    settings.ORAS_TICK_SECONDS = 0
    store(bazaar, record())
    deliver()
    site = Site.objects.get(pk=add_site("Shop", "--webhook", "https://shop.example/hook")["client_id"])
    grant = allow(site, alex.user)

    def seen():
        announce_changes()
        return result_for(grant).covers, Delivery.objects.count()

    store(forum, record(), accepted=False)
    User.objects.update(last_digest_at=None)
    tasks.dispatch_notifications()
    QueuedMail.objects.update(due_at=timezone.now() + timedelta(days=1))  # The mail server is down.
    assert (after(days=2), PendingAccount.objects.get().counts_from) == ([], None)

    QueuedMail.objects.update(due_at=timezone.now())
    [mail] = deliver()
    assert "Forum says that an account there is yours" in mail.body
    deliver()
    after(days=6, hours=23)
    assert seen() == (["bazaar"], 0)
    after(hours=1)
    assert seen() == (["bazaar", "forum"], 1)


def test_a_second_community_brings_one_mail_after_an_hour_and_no_other_ever(bazaar, forum):
    store(bazaar, record(), record(ratee="one@example.com"))
    assert after(days=1) == []
    store(forum, record(), record(ratee="no-address"))
    assert after(minutes=59) == []
    [mail] = after(minutes=1)
    assert (mail.to, "- Bazaar\n- Forum\n" in mail.body) == ([ALEX], True)
    store(add_community("third"), record())
    assert (after(days=2), UnannouncedAccount.objects.count()) == ([], 0)


@pytest.mark.parametrize("undone", ["bazaar", "forum"])
def test_an_undo_within_the_hour_cancels_it(bazaar, forum, tmp_path, undone):
    (path := tmp_path / "f.csv").write_text(f"ratee,value,time\n{ALEX},negative,2024-01-01\n")
    for slug in "bazaar", "forum":
        run("import_feedback", slug, path, "--consent-attested")
    run("imports", "undo", undone, Import.objects.get(community__slug=undone).pk)
    assert after(hours=1) == []
    run("import_feedback", undone, path, "--consent-attested")
    assert len(after(hours=1)) == 1


def test_nobody_is_mailed_for_accounts_from_before_the_upgrade_or_after_signing_up(bazaar, forum):
    for community in bazaar, forum:
        store(community, record(ratee="old@example.com"))
    UnannouncedAccount.objects.all().delete()  # The migration makes none.
    for community in bazaar, forum:
        store(community, record(ratee="old@example.com"), record(), record(ratee="deleted@example.com"))
    sign_up("alex", ALEX)
    sign_up("deleted", "deleted@example.com").user.delete()
    assert after(hours=1) == []


def test_the_cap_is_shared_and_what_is_over_it_waits_for_the_next_day(bazaar, forum):
    configure(unsolicited_mail_per_day=3)
    assert offer_mail("something else", "p0@example.com", "Hello", "Hello") == Offer.QUEUED
    for community in bazaar, forum:
        store(community, *(record(ratee=f"p{n}@example.com") for n in range(6)))
    sent = [after(hours=hours) for hours in (1, 22, 2, 24, 24)]
    assert list(map(len, sent)) == [3, 0, 3, 1, 0]
    assert len({mail.to[0] for day in sent for mail in day}) == 6


@pytest.fixture
def link(bazaar, forum):
    store(bazaar, record(), record(ratee="bo@example.com"))
    store(forum, record("negative"))
    return re.search(r"/me/unclaimed/\S+", after(hours=1)[0].body)[0]


def test_the_link_shows_the_accounts_and_opening_it_decides_nothing(link):
    page = Client().get(link).text
    assert all(words in page for words in ("Bazaar", "Forum", "1 rating", "This is not me"))
    assert ("bo@" in page, score().count) == (False, 2)


@pytest.mark.parametrize("button", ["disown", "withdraw"])
def test_one_community_can_be_stopped_without_signing_up(link, forum, button):
    others = Account.objects.get(email="bo@example.com")
    for account in others, forum.accounts.get():
        Client().post(link, {button: account.pk})
    store(forum, record("negative"))
    assert (score().covers, score("bo@example.com").count) == (["bazaar"], 1)


def test_all_of_it_can_be_stopped_for_good(link, bazaar):
    assert "Your ratings are erased" in Client().post(link, {"leave": ""}, follow=True).text
    for community in bazaar, add_community("later"):
        store(community, record())
    assert (score(), Client().get(link).status_code) == (None, 404)


def test_the_link_fails_once_it_is_altered_or_old_or_its_address_is_verified(link, monkeypatch):
    def stops(url):
        Client().post(url, {"leave": ""})
        return score() is None

    assert not stops(link[:-3] + "xx/")
    with monkeypatch.context() as patch:
        patch.setattr("aggregation.pages.ratee.unclaimed.LINK_LIFETIME", timedelta(seconds=-1))
        assert not stops(link)
    sign_up("alex", ALEX)
    assert not stops(link)
