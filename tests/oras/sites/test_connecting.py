import re
from urllib.parse import parse_qs, urlsplit

import jwt
import pytest
from allauth.idp.oidc.models import Token
from django.test import Client

from aggregation.proof.signing import sign
from oras.models import ApiKey, SiteGrant, User
from tests.mail import deliver
from tests.oras.sites.marketplace import CALLBACK, Shop, ask
from tests.portal import ALEX, PASSWORD, PLAIN, record, sign_up, store


def test_a_client_finds_the_provider_and_verifies_its_id_token(shop, alex, client):
    provider = client.get("/.well-known/openid-configuration").json()
    assert [key["alg"] for key in client.get(provider["jwks_uri"]).json()["keys"]] == ["RS256"]
    sign({}, "JWT")
    published = client.get(provider["jwks_uri"]).json()
    assert [(key["alg"], "d" in key) for key in published["keys"]] == [("EdDSA", False), ("RS256", False)]

    tokens = shop.exchange(shop.answer(alex, nonce="n1")["code"])
    key = jwt.PyJWKSet.from_dict(published)[jwt.get_unverified_header(tokens["id_token"])["kid"]]
    claims = jwt.decode(tokens["id_token"], key, audience=shop.id, issuer=provider["issuer"])
    about = client.get(
        provider["userinfo_endpoint"], headers={"Authorization": f"Bearer {tokens['access_token']}"}
    )
    reply = ask(tokens["access_token"], params=PLAIN)
    assert (claims["nonce"], about.json()) == ("n1", {"sub": claims["sub"]})
    assert (reply.json()["ratee"], reply.json()["score"]) == (claims["sub"], 0.65625)
    assert "alex" not in f"{claims} {reply.text}"


def test_each_site_has_its_own_lasting_sub_and_each_token_its_own_ratee(shop, alex, bazaar):
    store(bazaar, record(ratee="bo@example.com"))
    tokens = [shop.connect(alex), Shop("Rival").connect(alex), shop.connect(sign_up("bo", "bo@example.com"))]
    results = [ask(token).json() for token in tokens]
    assert (len({each["ratee"] for each in results}), [each["count"] for each in results]) == (3, [10, 10, 1])
    alex.post(f"/me/sites/{SiteGrant.objects.earliest('pk').pk}/")
    assert (ask(tokens[0]).status_code, ask(tokens[1]).json()["count"]) == (401, 10)
    assert ask(shop.connect(alex)).json()["ratee"] == results[0]["ratee"]
    assert ask(tokens[1], ratee="bo@example.com").json()["field"] == "ratee"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"redirect_uri": "https://evil.example/callback"}, "redirect_uri"),
        ({"redirect_uri": f"{CALLBACK}?next=evil"}, "redirect_uri"),
        ({"redirect_uri": ""}, "redirect_uri"),
        ({"client_id": "un\0known"}, "client_id"),
        ({"code_challenge": ""}, "PKCE"),
        ({"code_challenge_method": "plain"}, "PKCE"),
        ({"code_challenge": "é" * 43}, "base64url"),
        ({"response_mode": "fragment"}, "response_mode"),
        ({"max_age": "-1"}, "max_age"),
        ({"nonce": "a\0b"}, "NUL"),
    ],
)
def test_a_bad_request_is_shown_and_leads_nowhere(shop, alex, changes, words):
    reply = alex.get(shop.request_url(**changes))
    assert (reply.status_code, words in reply.text, Token.objects.count()) == (400, True, 0)


@pytest.mark.parametrize("changes", [{"response_type": "token"}, {"prompt": "none"}])
def test_nothing_else_can_be_asked_for(shop, alex, changes):
    assert "error=" in alex.get(shop.request_url(**changes))["Location"]
    assert (Token.objects.count(), SiteGrant.objects.count()) == (0, 0)


@pytest.mark.parametrize(
    "changes",
    [
        {"code_verifier": ""},
        {"code_verifier": "x" * 43},
        {"redirect_uri": "https://evil.example/callback"},
        {"client_secret": "wrong"},
        {"client_secret": ""},
        {"grant_type": "client_credentials"},
    ],
)
def test_a_wrong_exchange_gets_no_token(shop, alex, changes):
    reply = shop.exchange(shop.answer(alex)["code"], **changes)
    assert ("error" in reply, "access_token" in reply) == (True, False)


def test_a_code_works_once_and_for_its_own_site(shop, alex):
    code = shop.answer(alex)["code"]
    assert Shop("Rival").exchange(code)["error"] == "invalid_grant"
    assert "access_token" in shop.exchange(code)
    assert shop.exchange(code)["error"] == "invalid_grant"


def test_a_refusal_grants_nothing(shop, alex):
    assert shop.answer(alex, "cancel") == {"error": "access_denied", "state": "s1"}
    assert (Token.objects.count(), SiteGrant.objects.count()) == (0, 0)


def test_a_token_opens_nothing_else_and_nothing_else_opens_the_route(shop, alex):
    site = Client(headers={"Authorization": f"Bearer {shop.connect(alex)}"})
    for path in "reputation", "reputation/history", "reputation/batch", "communities/bazaar/pull":
        assert site.post(f"/api/v1/{path}", {"ratee": ALEX}, "application/json").json().keys() == {"detail"}
    assert site.get("/me/export.json").url.startswith("/accounts/login/")
    for other in ApiKey.issue(alex.user), shop.tokens["id_token"], shop.tokens["refresh_token"]:
        assert "unknown or expired" in ask(other).json()["detail"]
    assert alex.post("/api/v1/me/reputation", {}, "application/json").status_code == 401


@pytest.mark.parametrize("how", ["ended", "deleted", "suspended"])
def test_tokens_and_waiting_codes_die_with_access(shop, alex, how):
    token, code = shop.connect(alex), shop.answer(alex)["code"]
    if how == "suspended":
        User.objects.update(is_active=False)
    else:
        alex.post(
            f"/me/sites/{SiteGrant.objects.get().pk}/" if how == "ended" else "/me/delete/",
            {"password": PASSWORD},
        )
    for each in token, shop.exchange(code).get("access_token"):
        assert (ask(each).status_code, "score" in ask(each).json()) == (401, False)
    assert "error" in shop.token(grant_type="refresh_token", refresh_token=shop.tokens["refresh_token"])


def test_a_pause_shows_at_once_and_a_dropped_community_is_never_silent(shop, forum, alex):
    token = shop.connect(alex)
    alex.post("/me/communities/forum/pause/")
    assert "shares no reputation" in ask(token).json()["detail"]
    alex.post("/me/communities/forum/resume/")
    assert ask(token).json()["covers"] == ["bazaar", "forum"]
    alex.post("/me/communities/forum/withdraw/")
    assert "shares no reputation" in ask(token).json()["detail"]
    alex.post(f"/me/sites/{SiteGrant.objects.get().pk}/", {"renew": ""})
    for result in ask(token).json(), ask(shop.connect(alex)).json():
        dropped = [each["evidence"] for each in result["warnings"] if each["code"] == "communities_dropped"]
        assert (result["covers"], dropped) == (["bazaar"], [{"count": 1}])


def test_a_sites_own_community_counts_only_with_a_weight(shop, forum, alex):
    token = Shop("Forum shop", "--community", "forum").connect(alex)
    queries = {}, {"forum": {"values": {"neutral": 0.4}}}, {"forum": {"weight": 1}}
    assert [ask(token, communities=each).json()["count"] for each in queries] == [10, 10, 11]


def test_the_ratee_sees_what_the_site_will_and_when_it_looked(shop, alex):
    page = alex.get(shop.request_url()).text
    token = shop.connect(alex)
    shown = float(re.search(r'id="global-score" value="(.*?)"', page)[1])
    assert ("Shop</strong> (other.example)" in page, shown) == (
        True,
        pytest.approx(ask(token).json()["score"]),
    )
    ask(token)
    assert alex.get("/me/look-ups/").text.count("Shop") == 1
    assert "It last looked on" in alex.get("/me/sites/").text
    assert b'"name": "Shop"' in b"".join(alex.get("/me/export.json").streaming_content)


def test_a_newcomer_signs_up_verifies_and_is_back_at_the_question(shop, client):
    way_back = parse_qs(urlsplit(client.get(shop.request_url()).url).query)["next"][0]
    form = {"username": "alex", "email": ALEX, "password1": PASSWORD, "password2": PASSWORD, "next": way_back}
    assert "Nothing yet" in client.post("/accounts/signup/", form, follow=True).text
    assert "Go back and answer it" in client.get("/me/").text
    link = re.search(r"/accounts/confirm-email/\S+", deliver()[0].body)[0]
    page = client.post(link, follow=True).text
    assert ("Show your reputation on Shop?" in page, "From 10 ratings" in page) == (True, True)


@pytest.mark.parametrize("path", ["me/reputation", "certificates/check", "models", "schema"])
def test_scripts_on_other_sites_may_call_but_never_with_cookies(client, db, path):
    origin = {"Origin": "https://other.example"}
    preflight = client.options(f"/api/v1/{path}", headers=origin)
    assert (preflight.status_code, "Authorization" in preflight["Access-Control-Allow-Headers"]) == (
        204,
        True,
    )
    for reply in preflight, client.post(f"/api/v1/{path}", headers=origin):
        assert (reply["Access-Control-Allow-Origin"], "Access-Control-Allow-Credentials" in reply) == (
            "*",
            False,
        )
    assert "Access-Control-Allow-Origin" not in client.post("/api/v1/reputation", headers=origin)


def test_a_restricted_community_is_withheld_without_counting_as_dropped(shop, forum, alex):
    forum.restricted = True
    forum.save()
    result = ask(shop.connect(alex), communities={"forum": {"weight": 1}}).json()
    assert (result["covers"], result["count"]) == (["bazaar"], 10)
    assert "communities_dropped" not in [each["code"] for each in result["warnings"]]
