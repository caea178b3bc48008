import re

import pytest
from django.test import Client
from django.urls import reverse

from communities.models import Feedback
from oras.models import ApiKey, User
from tests.mail import deliver
from tests.oras.users import act, is_signed_in, make_admin, sign_in
from tests.portal import ALEX, PASSWORD, page_of, record, store


@pytest.fixture
def admin(alex, bazaar):
    """An admin who has suspended Alex, a ratee with a public profile."""
    store(bazaar, record())
    alex.post("/me/public/", {"handle": "alex"})
    act(admin := make_admin(), "suspend", alex.user)
    return admin


def test_the_profile_and_badge_are_dark_until_the_suspension_ends(admin, alex, client):
    pages = "/p/alex/", reverse("badge", args=["alex"])
    unknown = [client.get(page.replace("alex", "nobody")).text for page in pages]
    assert [client.get(page).text for page in pages] == unknown
    act(admin, "resume", alex.user)
    assert all(client.get(page).text not in unknown for page in pages)
    assert "Bazaar" in client.get(pages[0]).text


def test_a_suspended_user_can_sign_in_export_and_withdraw(admin):
    client = sign_in("alex")
    assert "An admin has suspended you" in client.get("/", follow=True).text
    assert b"positive" in b"".join(client.get("/me/export.csv").streaming_content)
    client.post("/me/communities/bazaar/withdraw/")
    assert Feedback.objects.count() == 0
    client.post("/me/delete/", {"password": PASSWORD})
    assert not User.objects.filter(username="alex").exists()


def test_a_suspended_user_can_do_nothing_else(admin, alex, bazaar):
    bazaar.managers.add(alex.user)
    User.objects.update(is_staff=True, is_superuser=True)
    own_feedback = f"/me/accounts/{alex.ratee.accounts.get().pk}/"
    for path in (
        page_of(),
        own_feedback,
        "/me/public/",
        "/me/statements/",
        "/keys/",
        "/manage/bazaar/",
        "/admin/",
    ):
        for reply in alex.get(path), alex.post(path):
            assert (reply.status_code, "An admin has suspended you" in reply.text) == (403, True), path
    api = Client(headers={"Authorization": f"Bearer {ApiKey.issue(alex.user)}"})
    assert "unknown or revoked" in api.post("/api/v1/reputation").json()["detail"]
    act(admin, "resume", alex.user)
    assert "global-score" in alex.get(page_of()).text


def test_a_suspended_user_can_reset_a_forgotten_password(admin, client):
    deliver()
    client.post("/accounts/password/reset/", {"email": ALEX})
    link = re.search(r"/accounts/password/reset/key/\S+", deliver()[0].body)[0]
    client.post(client.get(link).url, {"password1": "another long walk", "password2": "another long walk"})
    assert is_signed_in(sign_in("alex", "another long walk"))


def test_an_admin_cannot_suspend_themself(admin):
    assert "cannot suspend yourself" in act(admin, "suspend", admin.user).text
    assert User.objects.get(username="admin").is_active
