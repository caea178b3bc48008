import time

import pytest
from django.core import signing
from django.test import Client

from oras.models import AuditEntry, PortalSettings, User
from oras.users import first_admin
from oras.users.first_admin import new_link_path
from tests.oras.users import is_signed_in, make_admin, register, sign_in
from tests.portal import PASSWORD

FORM = {"portal_name": "Fair Trust", "username": "owner", "email": "owner@example.com"}
FORM |= {"password1": PASSWORD, "password2": PASSWORD}

pytestmark = pytest.mark.django_db


def admins():
    return list(User.objects.filter(is_superuser=True, is_staff=True).values_list("username", "email"))


def test_the_link_makes_one_admin_and_signs_them_in(client):
    link = new_link_path()
    register("early-visitor")
    assert (client.get(link).status_code, admins()) == (200, [])
    client.post(link, FORM)
    assert admins() == [("owner", "owner@example.com")]
    assert (is_signed_in(client), is_signed_in(sign_in("owner"))) == (True, True)
    assert (PortalSettings.current().name, AuditEntry.objects.get().action) == ("Fair Trust", "Made an admin")

    again = Client().post(link, FORM | {"username": "second"})
    assert (again.status_code, "has an admin already" in again.text, len(admins())) == (404, True, 1)


def test_it_never_works_once_an_admin_exists_even_a_suspended_one(client):
    make_admin()
    User.objects.update(is_active=False)
    assert client.post(new_link_path(), FORM).status_code == 404
    assert not User.objects.filter(username="owner").exists()


def test_an_admin_who_appears_during_the_request_wins(client, monkeypatch):
    monkeypatch.setattr(first_admin, "lock_identities", make_admin)
    client.post(new_link_path(), FORM)
    assert admins() == [("admin", "")]


@pytest.mark.parametrize(("minutes", "works"), [(59, True), (61, False)])
def test_it_expires_after_an_hour(client, monkeypatch, minutes, works):
    link, later = new_link_path(), time.time() + 60 * minutes
    monkeypatch.setattr(time, "time", lambda: later)
    reply = client.post(link, FORM)
    assert (bool(admins()), "over an hour old" in reply.text) == (works, not works)


def test_a_link_that_serve_did_not_print_is_refused(client):
    for link in new_link_path()[:-3] + "/", f"/first-admin/{signing.dumps('')}/":
        assert client.post(link, FORM).status_code == 404
    assert admins() == []


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"password1": "password", "password2": "password"}, "too common"),
        ({"password2": "another long walk"}, "two password fields"),
        ({"username": "Taken"}, "already exists"),
        ({"portal_name": "Two\nlines"}, "Use one line"),
    ],
)
def test_a_mistake_is_named_and_the_link_still_works(client, change, problem):
    register("taken")
    link = new_link_path()
    assert (problem in client.post(link, FORM | change).text, admins()) == (True, [])
    client.post(link, FORM)
    assert len(admins()) == 1
