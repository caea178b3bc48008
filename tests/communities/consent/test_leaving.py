"""What still holds for a person once their user is deleted."""

from importlib import import_module
from pathlib import Path

import pytest
from allauth.account.models import EmailAddress
from django.apps import apps
from django.db import connection

from communities.models import Import, PortalWithdrawal
from communities.pull import pull_if_due, pull_now
from tests.oras.users import make_admin
from tests.portal import ALEX, PASSWORD, add_community, record, run, score, sign_up, store


def delete(client):
    assert client.post("/me/delete/", {"password": PASSWORD}).url == "/"


def takes(community, ratee=ALEX):
    return bool(store(community, record(ratee=ratee)).added)


def test_a_deletion_holds_in_communities_without_an_account_and_in_later_ones(alex, bazaar, feed):
    for email, verified in ("second@example.com", True), ("victim@example.com", False):
        EmailAddress.objects.create(user=alex.user, email=email, verified=verified)
    store(bazaar, record())
    feed.consent("renamed", email="old@example.com")
    pull_now(feed.community)
    delete(alex)

    for member, fields in (
        ("new", {"email": ALEX.upper()}),
        ("renamed", {"email": ALEX}),
        (ALEX, {"email": None}),
    ):
        feed.consent(member, **fields)
        feed.feedback.append(record(ratee=member))
    pull_now(feed.community, full=True)
    assert not feed.community.accounts.exists()
    later = add_community("later")
    assert [takes(later, f"{name}@example.com") for name in ("alex", "second", "victim")] == [
        False,
        False,
        True,
    ]
    assert score() is None


def test_whoever_returns_can_allow_one_community_or_all_and_leave_again(alex, bazaar, feed):
    forum = add_community("forum")
    for community in bazaar, forum:
        store(community, record())
    delete(alex)
    feed.consent("m1", email=ALEX)
    pull_now(feed.community)

    back = sign_up("back", ALEX)
    assert "Withdrawn from every community" in back.get("/me/").text
    back.post("/me/communities/bazaar/allow/")
    assert list(map(takes, [bazaar, forum, add_community("later")])) == [True, False, False]

    back.post("/me/communities/allow/")
    pull_if_due(feed.community.pk)
    assert "Withdrawn from every community" not in back.get("/me/").text
    assert (feed.community.accounts.count(), takes(forum), takes(add_community("newer"))) == (1, False, True)

    delete(back)
    assert not takes(add_community("newest"))


def test_an_exception_for_one_community_ends_with_the_next_deletion(alex, bazaar):
    delete(alex)
    back = sign_up("back", ALEX)
    back.post("/me/communities/bazaar/allow/")
    delete(back)
    assert not takes(bazaar)


def test_the_upgrade_extends_the_deletions_that_came_before_it(alex, bazaar):
    stays, returns = sign_up("stays", "stays@example.com"), sign_up("returns", "returns@example.com")
    addresses = ALEX, "stays@example.com", "returns@example.com"
    store(bazaar, *(record(ratee=each) for each in addresses))
    stays.post("/me/communities/bazaar/withdraw/")
    for client in alex, returns:
        delete(client)
    sign_up("returned", "returns@example.com")
    PortalWithdrawal.objects.all().delete()  # Release 0.2.0 stored only the community's holds.

    import_module("communities.migrations.0015_extend_earlier_deletions").extend(apps, None)
    later = add_community("later")
    assert [takes(later, each) for each in addresses] == [False, True, True]
    sign_up("back", ALEX).post("/me/communities/allow/")
    assert takes(later)


def test_no_name_stays_in_the_filters_of_an_import_old_or_new(alex, bazaar, tmp_path):
    rows = f"{ALEX},Alex Ash,positive,2024-01-01\nbo,Bo Birch,negative,2024-01-01\n"
    (path := tmp_path / "f.csv").write_text(f"ratee,Trading as,Rating,time\n{rows}")
    filters = "--only", "Trading as=Alex Ash", "--skip", "trading as=Bo Birch", "--skip", "rating=neutral"
    run("import_feedback", "bazaar", path, "--consent-attested", *filters)
    recorded = Import.objects.get().options
    assert (recorded["only"], recorded["skip"]) == (["Trading as=…"], ["trading as=…", "rating=neutral"])

    Import.objects.update(options=recorded | {"only": [filters[1]], "skip": [filters[3], filters[5]]})
    import_module("communities.migrations.0016_forget_filter_values").forget(apps, None)
    assert Import.objects.get().options == recorded
    assert "It repeats import" in run("import_feedback", "bazaar", path, "--consent-attested", *filters)


@pytest.mark.skipif(connection.vendor != "sqlite", reason="Only SQLite's file is rewritten.")
def test_the_address_of_a_user_without_accounts_leaves_the_database_file_too(transactional_db, alex):
    def on_disk():
        files = (Path(f"{connection.settings_dict['NAME']}{end}") for end in ("", "-wal"))
        return ALEX.encode() in b"".join(file.read_bytes() for file in files if file.exists())

    assert on_disk()
    delete(alex)
    assert not on_disk()


def deleted_by_an_admin(client):
    make_admin().post(f"/admin/oras/user/{client.user.pk}/delete/", {"post": "yes"})


LOSSES = {
    "an admin deletes the user": deleted_by_an_admin,
    "the address is removed": lambda client: EmailAddress.objects.get().delete(),
    "the address is edited": lambda client: _edit(EmailAddress.objects.get(), email="other@example.com"),
}


def _edit(address, email):
    address.email = email
    address.save()


@pytest.mark.parametrize("unlisted", [True, False])
@pytest.mark.parametrize("lose", LOSSES.values(), ids=LOSSES)
def test_accounts_that_lose_their_user_stay_as_listed_as_they_were(alex, bazaar, feed, lose, unlisted):
    store(bazaar, record())
    feed.consent("m1", email=ALEX)
    pull_now(feed.community)
    alex.post("/me/listing/", {"unlist" if unlisted else "list": ""})
    lose(alex)
    feed.consent("m1", email="moved@example.com")
    pull_now(feed.community)
    names = ALEX, f"bazaar:{ALEX}", "shop:m1", "moved@example.com"
    assert [score(name) is None for name in names] == [unlisted] * 4

    back = sign_up("back", ALEX)
    assert (score() is None) == unlisted
    back.post("/me/listing/", {"list": ""})
    assert score().count == 1


def test_nothing_new_makes_an_unlisted_user_visible_whom_an_admin_deleted(alex, bazaar, feed):
    store(add_community("forum"), record(ratee="new@example.com"))
    for email in ALEX, "new@example.com":  # The account stays theirs, under an address that others know too.
        feed.consent("m1", email=email)
        pull_now(feed.community)
    alex.post("/me/listing/", {"unlist": ""})
    deleted_by_an_admin(alex)
    assert (takes(bazaar), score(), score("shop:m1")) == (False, None, None)


def test_a_community_cannot_unlist_a_stranger_by_moving_an_unlisted_account_to_them(alex, bazaar, feed):
    store(bazaar, record(ratee="bo@example.com"))
    feed.consent("m1", email=ALEX)
    pull_now(feed.community)
    alex.post("/me/listing/", {"unlist": ""})
    EmailAddress.objects.get().delete()
    feed.consent("m1", email="bo@example.com")
    pull_now(feed.community)
    assert score("bo@example.com").count == 1
