"""What ends a session on a lost or stolen device, and how its user hears of a thief."""

import pytest
from allauth.account.models import EmailAddress
from django.contrib.auth.hashers import make_password
from django.contrib.sessions.models import Session
from django.test import Client

from oras.models import ApiKey, Delivery, Site, User
from oras.sites.grants import allow
from tests.mail import deliver
from tests.oras.sites.marketplace import add_site
from tests.oras.users import act, activate_totp, is_signed_in, make_admin, sign_in, totp_code
from tests.portal import ALEX, PASSWORD, run, sign_up

NEW = "quite another phrase"


def signed_in_elsewhere():
    client = Client()
    client.force_login(User.objects.get(username="alex"))
    return client


def told():
    """The recipient of each mail, and its sentence about what changed."""
    return [(each.to[0], each.body.split("\n\n")[1].split(". ")[0].rstrip(".")) for each in deliver()]


def test_each_change_of_the_second_factor_ends_the_other_sessions_and_is_mailed(transactional_db, alex):
    bystander, client = sign_up("bo"), sign_in("alex")
    for change, words in [
        (lambda: activate_totp(client), "Two-factor sign-in was switched on"),
        (lambda: client.post("/accounts/2fa/recovery-codes/generate/"), "Your recovery codes were replaced"),
        (lambda: client.post("/accounts/2fa/totp/deactivate/"), "Two-factor sign-in was switched off"),
    ]:
        phone, copy = signed_in_elsewhere(), Client()
        copy.cookies["oras_session"] = client.cookies["oras_session"].value
        assert is_signed_in(phone) and is_signed_in(copy)
        change()
        assert list(map(is_signed_in, [client, bystander, phone, copy])) == [True, True, False, False]
        assert told() == [(ALEX, words)]


def test_the_operators_reset_ends_every_session(alex):
    activate_totp(phone := sign_in("alex"))
    run("reset_two_factor", "alex")
    assert (is_signed_in(phone), is_signed_in(alex)) == (False, False)
    assert "switched your two-factor sign-in off" in deliver()[-1].body


def test_every_way_to_a_new_password_or_key_is_mailed_to_every_address_whatever_is_muted(alex, monkeypatch):
    EmailAddress.objects.create(user=alex.user, email="second@example.com", verified=True)
    EmailAddress.objects.create(user=alex.user, email="unverified@example.com")
    admin = make_admin()
    alex.post("/accounts/notifications/")
    monkeypatch.setattr("getpass.getpass", lambda prompt: NEW)
    twice = {"password1": NEW, "password2": NEW}
    key = "A new API key was made, with which a program can look people up as you"
    password = "Your password was changed"
    for change, words in [
        (lambda: alex.post("/keys/", {"password": PASSWORD}), key),
        (lambda: run("apikey", "alex"), key),
        (lambda: alex.post("/accounts/password/change/", {"oldpassword": PASSWORD, **twice}), password),
        (lambda: admin.post(f"/admin/oras/user/{alex.user.pk}/password/", twice), password),
        (lambda: run("changepassword", "alex"), password),
    ]:
        change()
        assert told() == [(ALEX, words), ("second@example.com", words)]


def test_hashing_the_same_password_again_is_not_mailed(alex):
    User.objects.update(password=(weak := make_password(PASSWORD, salt="short")))
    assert is_signed_in(sign_in("alex"))
    assert (User.objects.get().password != weak, told()) == (True, [])


def test_an_address_is_told_that_it_was_removed(alex):
    EmailAddress.objects.create(user=alex.user, email="thief@example.com", verified=True, primary=True)
    alex.post("/accounts/email/", {"email": ALEX, "action_remove": ""})
    assert (ALEX, f"The e-mail address {ALEX} was removed") in told()


def test_one_action_ends_a_users_sessions_keys_and_sites_and_nobody_elses(alex):
    site = Site.objects.get(pk=add_site("Shop", "--webhook", "https://shop.example/hook")["client_id"])
    bo, keys = sign_up("bo"), []
    for client in alex, bo:
        keys.append(ApiKey.issue(client.user))
        allow(site, client.user)
    secret = activate_totp(sign_in("alex"))
    waiting_for_code = sign_in("alex")

    act(make_admin(), "lock_out_users", alex.user)
    waiting_for_code.post("/accounts/2fa/authenticate/", {"code": totp_code(secret, 1)})
    assert list(map(is_signed_in, [alex, waiting_for_code, bo])) == [False, False, True]
    statuses = [Client(headers={"Authorization": f"Bearer {key}"}).post("/api/v1/reputation") for key in keys]
    assert [each.status_code == 401 for each in statuses] == [True, False]
    pages = [each.get("/me/sites/").text for each in (signed_in_elsewhere(), bo)]
    assert [("End access" in page, "to protect your" in page) for page in pages] == [
        (False, True),
        (True, False),
    ]
    assert [each.event for each in Delivery.objects.all()] == ["access.ended"]
    assert "signed you out everywhere" in deliver()[-1].body


@pytest.mark.parametrize("by_admin", [False, True])
def test_a_deleted_users_address_stays_in_no_session(alex, by_admin):
    def sessions():
        return str([each.get_decoded() for each in Session.objects.all()])

    activate_totp(sign_in(ALEX))
    sign_in(ALEX)  # It waits for the second factor.
    assert sessions().count(ALEX) >= 2
    if by_admin:
        make_admin().post(f"/admin/oras/user/{alex.user.pk}/delete/", {"post": "yes"})
    else:
        alex.post("/me/delete/", {"password": PASSWORD})
    assert (ALEX in sessions(), User.objects.filter(username="alex").exists()) == (False, False)
