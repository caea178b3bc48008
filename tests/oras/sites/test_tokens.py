"""The token endpoint: how a site authenticates, and what refreshing does."""

import base64

import pytest
from allauth.idp.oidc.models import Client as OidcClient
from django.contrib.auth.hashers import make_password
from django.db import connection
from django.test import Client

from oras.models import User
from oras.sites import api, credentials
from tests.oras.sites.marketplace import Shop, ask

RELEASED_SECRET = "an-invented_secret-with_the-characters_of-0"


def basic(client_id, secret):
    header = "Basic " + base64.b64encode(f"{client_id}:{secret}".encode()).decode()
    return {"headers": {"Authorization": header}, "client_id": "", "client_secret": ""}


@pytest.fixture
def slow_checks(shop, alex, monkeypatch):
    """Stores the site's secret as release 0.2.0 did, and lists each use of the password hasher."""

    def check_password(*arguments):
        checks.append(arguments[0])
        return original(*arguments)

    shop.connect(alex)
    shop.secret, checks, original = RELEASED_SECRET, [], credentials.check_password
    OidcClient.objects.update(secret=make_password(shop.secret))
    monkeypatch.setattr(credentials, "check_password", check_password)
    return checks


@pytest.mark.parametrize("sent", [RELEASED_SECRET, RELEASED_SECRET.replace("-", "%2D").replace("_", "%5F")])
def test_a_released_secret_works_in_basic_authentication_and_is_hashed_slowly_once(
    shop, alex, slow_checks, sent
):
    assert "id_token" in shop.exchange(shop.answer(alex)["code"], **basic(shop.id, sent))
    assert ["access_token" in shop.refresh(**how) for how in ({}, basic(shop.id, sent))] == [True, True]
    assert shop.refresh(client_secret="wrong")["error"] == "invalid_client"
    assert slow_checks == [RELEASED_SECRET]


def test_wrong_secrets_are_limited_and_then_cost_no_hash_and_no_write(shop, slow_checks):
    def guess(endpoint="token"):
        return shop.call(endpoint, grant_type="refresh_token", token="x", client_secret="wrong")

    assert [guess().status_code for _ in range(10)] == [401] * 10

    def record(execute, sql, *arguments):
        verbs.add(sql.split()[0])
        return execute(sql, *arguments)

    verbs = set()
    with connection.execute_wrapper(record):
        refusals = [(each.status_code, each["Retry-After"]) for each in (guess(), guess("revoke"))]
    assert (refusals, len(slow_checks)) == ([(429, "60")] * 2, 10)
    assert verbs == {"SELECT"}


def test_a_strangers_guesses_do_not_lock_a_site_out(shop, alex):
    shop.connect(alex)
    assert [shop.refresh(client_secret="wrong")["error"] for _ in range(11)][-1] == "temporarily_unavailable"
    assert "access_token" in shop.refresh()


@pytest.mark.parametrize("header", ["Basic", "Basic é", "Basic /w==", "Basic AAA6AA==", "Bearer x"])
def test_broken_credentials_are_refused_as_such(shop, header):
    reply = shop.call("token", {"Authorization": header}, grant_type="refresh_token", client_secret="")
    assert (reply.status_code, reply.json()["error"]) == (401, "invalid_client")


def test_a_refresh_token_can_be_used_again_and_only_by_its_site(shop, alex):
    shop.connect(alex)
    replies = [shop.refresh(), shop.refresh(scope="openid profile email offline_access")]
    assert {each["refresh_token"] for each in replies} == {shop.tokens["refresh_token"]}
    assert [ask(each["access_token"]).json()["count"] for each in (shop.tokens, *replies)] == [10, 10, 10]
    rival = Shop("Rival")
    rival.connect(alex)
    for token in shop.tokens["refresh_token"], rival.tokens["access_token"]:
        assert rival.refresh(refresh_token=token)["error"] == "invalid_grant"


def test_a_site_cannot_choose_its_refresh_token(shop, alex):
    assert shop.exchange(shop.answer(alex)["code"], refresh_token="mine")["refresh_token"] != "mine"


def test_a_suspension_tells_the_site_to_keep_its_token(shop, alex):
    shop.connect(alex)
    User.objects.update(is_active=False)
    assert shop.refresh()["error"] == "temporarily_unavailable"
    User.objects.update(is_active=True)
    assert ask(shop.refresh()["access_token"]).json()["count"] == 10


def test_a_body_that_is_no_form_is_told_so(shop):
    reply = Client().post("/identity/o/api/token", {"grant_type": "refresh_token"}, "application/json")
    assert "must be a form" in reply.json()["error_description"]


def test_a_site_over_its_limit_is_told_the_limit_in_plain_words(shop, alex, monkeypatch):
    monkeypatch.setattr(api, "PER_MINUTE", 2)
    token = shop.connect(alex)
    details = {ask(token).json().get("detail") for _ in range(5)}
    assert details == {None, "This would exceed the limit of 2 requests a minute."}
