"""Signing up and in through the pages, as people do."""

import base64
import time

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.test import Client

from oras.models import PortalSettings, User
from tests.portal import PASSWORD, sign_up


def register(name, email=""):
    client = Client()
    form = {"username": name, "email": email, "password1": PASSWORD, "password2": PASSWORD}
    assert client.post("/accounts/signup/", form).url == "/me/"
    client.user = User.objects.get(username=name)
    return client


def sign_in(name, password=PASSWORD, address="127.0.0.1"):
    """A new client, with the answer to its sign-in as its `reply`."""
    client = Client(REMOTE_ADDR=address)
    client.reply = client.post("/accounts/login/", {"login": name, "password": password})
    return client


def is_signed_in(client):
    return "Sign out" in client.get("/terms/").text


def make_admin(name="admin", *addresses):
    client = sign_up(name, *addresses)
    client.user.is_staff = client.user.is_superuser = True
    client.user.save()
    return client


def act(admin, action, *users):
    """Choose an action in the admin's list of users."""
    form = {"action": action, "index": 0, "_selected_action": [user.pk for user in users]}
    return admin.post("/admin/oras/user/", form, follow=True)


def configure(**settings):
    PortalSettings.objects.update_or_create(pk=1, defaults=settings)


def totp_code(secret, periods_ahead=0):
    """What an authenticator app shows, by an implementation other than django-allauth's."""
    return TOTP(base64.b32decode(secret), 6, SHA1(), 30).generate(time.time() + 30 * periods_ahead).decode()


def activate_totp(client):
    """Set up an authenticator app, and return its secret."""
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    secret = client.get("/accounts/2fa/totp/activate/").context["form"].secret
    assert "recovery-codes" in client.post("/accounts/2fa/totp/activate/", {"code": totp_code(secret)}).url
    return secret
