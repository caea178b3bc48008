import pytest
from allauth.mfa.models import Authenticator
from django.core.management import CommandError
from django.test import Client

from communities.db import keys
from oras.models import User
from tests.oras.users import activate_totp, configure, is_signed_in, make_admin, sign_in, totp_code
from tests.portal import ALEX, record, run, sign_up, store

ASK, SET_UP = "/accounts/2fa/authenticate/", "/accounts/2fa/totp/activate/"


def enter(name, code):
    client = sign_in(name)
    client.reply = client.post(ASK, {"code": code})
    return client


def test_a_password_alone_opens_nothing_and_a_code_works_once(db):
    make_admin()
    secret = activate_totp(sign_in("admin"))
    half = sign_in("admin")
    assert (half.reply.url, is_signed_in(half)) == (ASK, False)
    assert "Site administration" not in half.get("/admin/", follow=True).text
    code = totp_code(secret, 1)
    assert "Site administration" in enter("admin", code).get("/admin/").text
    assert "Incorrect code" in enter("admin", code).reply.text


def test_a_recovery_code_works_once(alex):
    activate_totp(client := sign_in("alex"))
    code = client.get("/accounts/2fa/recovery-codes/download/").text.split()[0]
    assert [is_signed_in(enter("alex", code)) for _ in range(2)] == [True, False]


def test_guessing_codes_is_cut_off(alex):
    secret = activate_totp(sign_in("alex"))
    client = sign_in("alex")
    for _ in range(10):
        client.post(ASK, {"code": "guess"})
    assert "Too many" in client.post(ASK, {"code": totp_code(secret, 1)}).text


def test_the_secrets_are_stored_encrypted(alex):
    secret = activate_totp(client := sign_in("alex"))
    stored = {each.type: each.data for each in Authenticator.objects.all()}
    assert secret not in f"{stored} {dict(client.session)}"
    assert keys.decrypt(stored["totp"]["secret"]) == secret
    assert keys.decrypt(stored["recovery_codes"]["seed"])


@pytest.mark.parametrize(("name", "page"), [("admin", "/admin/"), ("manager", "/manage/bazaar/settings/")])
def test_where_it_is_required_it_comes_before_any_other_page(transactional_db, bazaar, name, page):
    make_admin()
    bazaar.managers.add(sign_up("manager").user)
    client = sign_in(name)
    configure(two_factor_required=True)
    assert client.get(page).url == client.post(page).url == SET_UP
    secret = activate_totp(client)
    assert "<form" in client.get(page).text

    earlier = Client()  # A session that has given no code, as release 0.2.0 left them.
    earlier.force_login(User.objects.get(username=name))
    for path in page, "/accounts/2fa/totp/deactivate/", "/accounts/2fa/recovery-codes/":
        assert earlier.get(path).url.startswith("/accounts/2fa/reauthenticate/")
    assert earlier.post(earlier.get(page).url, {"code": totp_code(secret, 1)}).url == page
    assert "<form" in earlier.get(page).text


def test_the_requirement_leaves_other_users_and_api_keys_alone(alex, api, agent, bazaar):
    store(bazaar, record())
    bazaar.managers.add(agent)
    configure(two_factor_required=True)
    assert "Know who you are dealing with" in alex.get("/").text
    assert api.post("/api/v1/reputation", {"ratee": ALEX}).json()["count"] == 1


def test_a_command_lets_in_someone_who_has_lost_every_code(alex):
    activate_totp(sign_in("alex"))
    run("reset_two_factor", "alex")
    assert is_signed_in(sign_in("alex"))
    for name, words in ("alex", "no second factor"), ("nobody", "no user named"):
        with pytest.raises(CommandError, match=words):
            run("reset_two_factor", name)
