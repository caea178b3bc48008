import re

import pytest
from django.core.management import CommandError

from oras.models import ApiKey, User
from tests.portal import PASSWORD, run

pytestmark = pytest.mark.django_db


def status(client, key):
    """404 is the answer to a caller who is let in: the ratee is unknown."""
    headers = {"Authorization": f"Bearer {key}"}
    return client.post(
        "/api/v1/reputation", {"ratee": "a:b"}, "application/json", headers=headers
    ).status_code


def test_the_command_prints_a_key_that_is_stored_only_hashed(client):
    [key] = run("apikey", "robot").splitlines()
    assert status(client, key) == 404
    assert key[12:] not in str(ApiKey.objects.values().get())
    assert not User.objects.get(username="robot").has_usable_password()


def test_a_bad_username_is_refused():
    with pytest.raises(CommandError, match="valid username"):
        run("apikey", "no spaces")


def test_a_key_made_on_the_page_works_until_it_is_revoked(alex):
    key = re.search(r'id="new-key">([^<]+)', alex.post("/keys/", {"password": PASSWORD}).text)[1]
    assert key not in alex.get("/keys/").text
    assert status(alex, key) == 404
    alex.post(f"/keys/{ApiKey.objects.get().pk}/revoke/")
    assert status(alex, key) == 401


def test_a_session_alone_makes_no_key_and_cannot_guess_the_password_for_long(alex):
    assert "is required" in alex.post("/keys/", {"name": "mine now"}).text
    statuses = [alex.post("/keys/", {"password": "guess"}).status_code for _ in range(11)]
    assert (statuses, ApiKey.objects.count()) == ([200] * 10 + [429], 0)


def test_a_deactivated_users_key_and_a_made_up_one_fail(client, agent):
    key = ApiKey.issue(agent)
    User.objects.update(is_active=False)
    assert [status(client, each) for each in (key, "oras_é", "")] == [401] * 3


def test_nobody_revokes_anothers_key(browser):
    key = ApiKey.issue(User.objects.create_user("other"))
    assert browser.post(f"/keys/{ApiKey.objects.get().pk}/revoke/").status_code == 404
    assert status(browser, key) == 404
