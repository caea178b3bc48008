"""A connection either works, or ends visibly for both the site and the user."""

from datetime import timedelta

import pytest
from allauth.idp.oidc.models import Token
from django.contrib.auth.hashers import make_password
from django.db.models import F
from django.utils import timezone

from oras import tasks
from oras.models import Delivery, EndedGrant, SiteGrant, User
from tests.mail import deliver
from tests.oras.sites.marketplace import Shop, ask
from tests.oras.users import sign_in
from tests.portal import ALEX, PASSWORD, add_community, record, run, store


@pytest.fixture
def shop(shop):
    """Its webhooks are only queued here, never sent."""
    return Shop("Hooked", "--webhook", "http://127.0.0.1:9/", "--allow-private")


def end(ratee):
    ratee.post(f"/me/sites/{SiteGrant.objects.get().pk}/")


def aftermath(ratee):
    """Whether the site is listed as connected, whether the user is told of an end, and its webhooks."""
    mailed = any("Hooked can no longer see" in mail.body for mail in deliver())
    return (
        "End access" in ratee.get("/me/sites/").text,
        mailed,
        [each.event for each in Delivery.objects.all()],
    )


def dropped(token):
    return [
        each["evidence"] for each in ask(token).json()["warnings"] if each["code"] == "communities_dropped"
    ]


def test_a_user_who_gets_a_used_row_id_gets_a_new_sub(shop, alex):
    earlier, row_id = ask(shop.connect(alex)).json()["ratee"], alex.user.pk
    alex.user.delete()  # As a restore does to those who signed up after the backup.
    store(add_community("forum"), record(ratee="bo@example.com"))
    User.objects.create_user("bo", password=PASSWORD, pk=row_id).emailaddress_set.create(
        email="bo@example.com", verified=True
    )
    assert ask(shop.connect(sign_in("bo"))).json()["ratee"] != earlier


@pytest.mark.parametrize("how", ["changed", "hashed again", "new secret key"])
def test_tokens_outlast_a_change_of_the_password_hash(shop, alex, how, settings):
    User.objects.update(password=(before := make_password(PASSWORD, salt="short")))
    alex.force_login(User.objects.get())
    token = shop.connect(alex)
    if how == "changed":
        new = "another long phrase"
        alex.post("/accounts/password/change/", {"oldpassword": PASSWORD, "password1": new, "password2": new})
    else:
        sign_in(ALEX)  # Django hashes the password again, since its salt is too short.
        settings.SECRET_KEY += "new" if how == "new secret key" else ""
    assert User.objects.get().password != before
    tasks.tidy()
    assert [ask(each).json()["count"] for each in (token, shop.refresh()["access_token"])] == [10, 10]


def test_revoking_the_latest_refresh_token_ends_the_connection(shop, alex):
    shop.connect(alex)
    earlier, token = shop.tokens, shop.connect(alex)
    Shop("Rival").call("revoke", token=shop.tokens["refresh_token"])
    assert ask(token).json()["count"] == 10
    shop.call("revoke", token=shop.tokens["refresh_token"], token_type_hint="access_token")
    assert aftermath(alex) == (False, True, [])
    assert "The site ended the connection" in alex.get("/me/sites/").text
    assert (ask(token).status_code, shop.refresh(refresh_token=earlier["refresh_token"])["error"]) == (
        401,
        "invalid_grant",
    )


def test_revoking_an_access_token_or_a_replaced_refresh_token_ends_only_that(shop, alex):
    first = shop.connect(alex)
    earlier, second = shop.tokens, shop.connect(alex)
    for token in earlier["refresh_token"], second, "unknown":
        assert shop.call("revoke", token=token).status_code == 200
    assert [ask(each).status_code for each in (first, second, shop.refresh()["access_token"])] == [
        401,
        401,
        200,
    ]
    assert aftermath(alex) == (True, False, [])


def test_a_code_that_is_used_twice_ends_the_connection_visibly(transactional_db, shop, alex):
    code = shop.answer(alex)["code"]
    assert "error" in shop.exchange(code, code_verifier="x" * 43)
    token = shop.exchange(code)["access_token"]
    shop.exchange(code)
    assert (ask(token).status_code, aftermath(alex)) == (401, (False, True, ["access.ended"]))


def test_a_code_that_is_never_used_leaves_no_site_listed(shop, alex):
    shop.answer(alex)
    tasks.tidy()
    assert aftermath(alex) == (True, False, [])
    Token.objects.update(expires_at=timezone.now())
    tasks.tidy()
    assert aftermath(alex) == (False, True, ["access.ended"])


def test_a_token_that_a_password_change_voided_before_the_upgrade_ends_visibly(shop, alex):
    token = shop.connect(alex)
    Token.objects.update(data={"user_auth_hash": "of the old password", "grant_id": "1"})
    assert (ask(token).status_code, shop.refresh()["error"]) == (401, "invalid_grant")
    tasks.tidy()
    assert aftermath(alex) == (False, True, ["access.ended"])


def test_the_users_of_a_removed_site_are_told(shop, alex):
    shop.connect(alex)
    run("site", "remove", shop.id)
    assert aftermath(alex) == (False, True, [])


def test_connecting_again_keeps_the_warning_for_180_days_and_says_so_first(shop, forum, alex):
    def wait(days):
        EndedGrant.objects.update(ended_at=F("ended_at") - timedelta(days=days))

    shop.connect(alex)
    end(alex)
    assert "that a community is gone.</p>" not in alex.get(shop.request_url()).text
    alex.post("/me/communities/forum/withdraw/")
    until = timezone.now() + timedelta(days=180)
    assert f"told until {until.day} {until:%b %Y} that" in alex.get(shop.request_url()).text
    wait(100)
    assert (dropped(shop.connect(alex)), dropped(Shop("Rival").connect(sign_in(ALEX)))) == (
        [{"count": 1}],
        [],
    )

    SiteGrant.objects.exclude(site=shop.id).delete()
    end(alex)  # Ending it once more neither clears the warning nor prolongs it.
    wait(79)
    assert dropped(token := shop.connect(alex)) == [{"count": 1}]
    wait(2)
    assert dropped(token) == []
    tasks.tidy()
    assert EndedGrant.objects.count() == 1


@pytest.mark.parametrize("reconnects", [False, True])
def test_a_community_that_arrived_later_cannot_be_dropped_unseen_either(shop, alex, reconnects):
    token = shop.connect(alex)
    store(add_community("forum"), record("negative"))
    assert ask(token).json()["covers"] == ["bazaar", "forum"]
    alex.post("/me/communities/forum/withdraw/")
    if reconnects:
        end(alex)
    assert dropped(shop.connect(alex)) == [{"count": 1}]
