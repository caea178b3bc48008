from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.core.cache import cache
from django.db import connection
from django.test import Client
from django.utils import timezone

from oras import tasks
from tests.oras.users import is_signed_in, make_admin, sign_in
from tests.portal import PASSWORD


@pytest.mark.parametrize(
    ("stranger", "neighbour"), [("192.0.2.1", "192.0.2.1"), ("2001:db8::1", "2001:db8::2")], ids=["v4", "v6"]
)
def test_wrong_passwords_lock_out_only_the_address_that_they_came_from(alex, stranger, neighbour):
    for _ in range(10):
        sign_in("alex", "guess", stranger)
    assert "Too many" in sign_in("alex", address=neighbour).reply.text
    assert is_signed_in(sign_in("alex", address="198.51.100.1"))


def test_guesses_from_many_addresses_are_capped_but_spare_an_address_in_use(alex, settings):
    settings.ACCOUNT_RATE_LIMITS = settings.ACCOUNT_RATE_LIMITS | {"login_failed_anywhere": "5/5m/key"}
    sign_in("alex", address="198.51.100.1")
    for number in range(5):
        assert "not correct" in sign_in("alex", "guess", f"192.0.2.{number}").reply.text
    assert "Too many" in sign_in("alex", address="192.0.2.99").reply.text
    assert is_signed_in(sign_in("alex", address="198.51.100.1"))


def test_the_admins_own_form_signs_nobody_in(alex):
    make_admin()
    alex.user.is_staff = True
    alex.user.save()
    for client, user_id in (Client(), None), (alex, str(alex.user.pk)):
        client.post("/admin/login/", {"username": "admin", "password": PASSWORD})
        assert client.session.get("_auth_user_id") == user_id


def test_a_session_of_the_first_release_stays_signed_in(client, agent):
    client.force_login(agent, "allauth.account.auth_backends.AuthenticationBackend")
    assert is_signed_in(client)


def test_expired_sessions_and_counts_are_cleared(alex):
    Session.objects.create(session_key="old", expire_date=timezone.now() - timedelta(seconds=1))
    cache.set("old", 1, timeout=-5)
    cache.set("current", 1)
    tasks.tidy()
    assert list(Session.objects.values_list("pk", flat=True)) == [alex.session.session_key]
    with connection.cursor() as cursor:
        cursor.execute("SELECT cache_key FROM oras_cache")
        assert cursor.fetchall() == [(":1:current",)]
