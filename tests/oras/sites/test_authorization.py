"""The parameters that client libraries send with their authorization request."""

import re
import time
from urllib.parse import parse_qs, urlsplit

import jwt
import pytest

from oras.models import SiteGrant
from tests.mail import deliver
from tests.oras.sites.marketplace import CALLBACK, Shop, ask
from tests.portal import ALEX, PASSWORD

NO_PKCE = {"code_challenge": "", "code_challenge_method": ""}


def claims(tokens):
    return jwt.decode(tokens["id_token"], options={"verify_signature": False})


@pytest.fixture
def signed_in_an_hour_ago(alex):
    session = alex.session
    session["signed_in_at"] = then = session["signed_in_at"] - 3600
    session.save()
    return int(then)


@pytest.mark.parametrize("scope", ["openid", "openid profile email offline_access", "email", ""])
def test_any_scope_gives_the_reputation_and_nothing_about_the_person(shop, alex, client, scope):
    ignored = {"claims": '{"id_token": {"email": null}}', "resource": "urn:example:api"}
    tokens = shop.exchange(shop.answer(alex, scope=scope, **ignored)["code"])
    about = client.get(
        "/identity/o/api/userinfo", headers={"Authorization": f"Bearer {tokens['access_token']}"}
    )
    assert (tokens["scope"], ask(tokens["access_token"]).json()["count"]) == ("openid reputation", 10)
    assert about.json().keys() == {"sub"}
    assert claims(tokens).keys() == {"iss", "aud", "sub", "iat", "exp", "jti", "at_hash"}


def test_plain_oauth_gets_no_id_token(shop, alex):
    tokens = shop.exchange(shop.answer(alex, scope="reputation")["code"])
    assert ("id_token" in tokens, ask(tokens["access_token"]).json()["count"]) == (False, 10)


def test_optional_pkce_may_be_left_out_but_is_enforced_when_sent(shop, alex):
    plugin = Shop("Plugin", "--pkce-optional")
    assert "access_token" in plugin.exchange(plugin.answer(alex, **NO_PKCE)["code"], code_verifier="")
    for asked, verifier in ({}, ""), ({}, "x" * 43), (NO_PKCE, "x" * 43):
        assert "access_token" not in plugin.exchange(
            plugin.answer(alex, **asked)["code"], code_verifier=verifier
        )
    assert "must be S256" in alex.get(plugin.request_url(code_challenge_method="plain")).text


def test_max_age_gives_auth_time_which_a_refresh_repeats(shop, alex, signed_in_an_hour_ago):
    shop.tokens = shop.exchange(shop.answer(alex, max_age="7200")["code"])
    silent = alex.get(shop.request_url(max_age="7200", prompt="none"))["Location"]
    later = shop.refresh(), shop.exchange(parse_qs(urlsplit(silent).query)["code"][0])
    assert {claims(each)["auth_time"] for each in (shop.tokens, *later)} == {signed_in_an_hour_ago}


@pytest.mark.parametrize("max_age", ["0", "600"])
def test_an_older_sign_in_than_max_age_asks_for_the_password_once(shop, alex, signed_in_an_hour_ago, max_age):
    refused = alex.get(shop.request_url(max_age=max_age, prompt="none"))["Location"]
    assert (refused.startswith(f"{CALLBACK}?error=login_required"), "state=s1" in refused) == (True, True)

    start, asking = int(time.time()), alex.get(shop.request_url(max_age=max_age)).url
    assert asking.startswith("/accounts/reauthenticate/")
    way_back = urlsplit(alex.post(asking, {"password": PASSWORD}).url)
    code = shop.answer(alex, **{name: value for name, [value] in parse_qs(way_back.query).items()})["code"]
    assert claims(shop.exchange(code))["auth_time"] >= start


def test_max_age_0_asks_a_visitor_for_the_password_only_once(shop, alex, client):
    page = client.post(
        client.get(shop.request_url(max_age="0")).url, {"login": ALEX, "password": PASSWORD}, follow=True
    )
    assert "Show your reputation on Shop?" in page.text


def test_form_post_answers_in_a_form(shop, alex):
    def posted(reply):
        assert f'action="{address}"' in reply.text
        form = reply.text.partition('id="answer"')[2]
        return dict(re.findall(r'<input type="hidden" name="(\w+)" value="(.*?)">', form))

    address = f"{CALLBACK}?action=connect"
    site = Shop("Plugin", "--redirect-uri", address)
    asked = {"response_mode": "form_post", "redirect_uri": address, "state": '"><b>'}
    state = "&quot;&gt;&lt;b&gt;"
    assert posted(site.press(alex, "cancel", **asked)) == {"error": "access_denied", "state": state}
    assert posted(alex.get(site.request_url(**asked, prompt="none")))["error"] == "consent_required"
    assert not SiteGrant.objects.exists()
    answer = posted(site.press(alex, **asked))
    assert answer.keys() == {"code", "state"}
    assert ask(site.exchange(answer["code"], redirect_uri=address)["access_token"]).json()["count"] == 10


def test_each_connection_is_mailed_to_the_user(shop, alex):
    deliver()
    for _ in range(2):
        shop.connect(alex)
        assert [(mail.to, "Shop was allowed" in mail.body) for mail in deliver()] == [([ALEX], True)]
