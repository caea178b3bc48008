"""On SQLite every transaction holds the one write lock, so nothing slow may happen inside one."""

import re

import pytest
from allauth.core.internal import jwkkit
from allauth.idp.oidc.models import Client as OidcClient
from django.contrib.auth.hashers import MD5PasswordHasher, make_password
from django.db import connection
from django.test import Client
from joserfc.jwk import RSAKey

from oras.models import User
from oras.sites import results
from tests.mail import deliver
from tests.oras.sites.marketplace import Shop
from tests.oras.users import activate_totp, is_signed_in, make_admin, sign_in, totp_code
from tests.portal import ALEX, PASSWORD, add_community, record, sign_up, store

NEW = {"password1": "another long phrase", "password2": "another long phrase"}


@pytest.fixture
def slow_calls(transactional_db, monkeypatch):
    """The name of each slow function that was called, and whether that was inside a transaction."""
    calls = set()

    def watch(owner, name):
        original = getattr(owner, name)

        def watched(*arguments, **options):
            calls.add((name, connection.in_atomic_block))
            return original(*arguments, **options)

        monkeypatch.setattr(owner, name, watched)

    jwkkit._load_jwk_from_pem.cache_clear()
    for each in (
        (MD5PasswordHasher, "encode"),
        (RSAKey, "generate_key"),
        (jwkkit, "load_pem"),
        (results, "evaluate"),
    ):
        watch(*each)
    return calls


def test_signing_up_and_in_and_changing_a_password_hash_outside_it(slow_calls):
    form = {"username": "alex", "email": ALEX, "password1": PASSWORD, "password2": PASSWORD}
    Client().post("/accounts/signup/", form)
    assert not is_signed_in(sign_in("nobody"))
    secret = activate_totp(sign_in("alex"))
    (alex := sign_in("alex")).post("/accounts/2fa/authenticate/", {"code": totp_code(secret, 1)})
    alex.post("/accounts/password/change/", {"oldpassword": PASSWORD, **NEW})
    alex.post("/me/delete/", {"password": NEW["password1"]})
    assert (User.objects.count(), slow_calls) == (0, {("encode", False)})


def test_a_reset_and_an_admins_forms_hash_outside_it(slow_calls):
    alex, admin, visitor = sign_up("alex", ALEX), make_admin(), Client()
    visitor.post("/accounts/password/reset/", {"email": ALEX})
    link = re.search(r"/accounts/password/reset/key/\S+", deliver()[-1].body)[0]
    visitor.post(visitor.get(link).url, NEW)
    bo = sign_up("bo")
    admin.post(f"/admin/oras/user/{bo.user.pk}/password/", NEW)
    admin.post("/admin/oras/user/add/", {"username": "cy", **NEW})
    users = User.objects.filter(username__in=[alex.user.username, "bo", "cy"])
    assert [user.check_password(NEW["password1"]) for user in users] == [True] * 3
    assert slow_calls == {("encode", False)}


def test_connecting_a_site_hashes_scores_and_makes_its_key_outside_it(slow_calls):
    store(add_community("bazaar"), record())
    shop = Shop()
    OidcClient.objects.update(secret=make_password(shop.secret))
    shop.connect(sign_up("alex", ALEX))
    assert slow_calls == {(name, False) for name in ("encode", "generate_key", "load_pem", "evaluate")}
