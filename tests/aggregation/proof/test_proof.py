import base64
import json
from datetime import timedelta
from xml.etree import ElementTree

import jwt
import pytest
from django.test import Client
from django.utils import timezone

from aggregation.models import Certificate, PublicProfile, SigningKey
from aggregation.proof.signing import sign
from communities.models import Community
from tests.portal import ALEX, add_community, paper_example, record, run, sign_up, store


@pytest.fixture(autouse=True)
def example(bazaar):
    store(bazaar, *paper_example())
    store(add_community("forum"), record("negative"))


def certify(client, subject=ALEX):
    client.post("/me/certificates/", {"subject": subject, "preset": "balanced", "days": 30})
    return Certificate.objects.values_list("token", flat=True).first()


def check(token):
    return Client().post("/api/v1/certificates/check", {"certificate": token}, "application/json").json()


def verify_elsewhere(token):
    """With PyJWT, given only the key set."""
    keys = jwt.PyJWKSet.from_dict(Client().get("/.well-known/jwks.json").json())
    return jwt.decode(token, keys[jwt.get_unverified_header(token)["kid"]].key, algorithms=["EdDSA"])


def test_a_second_library_verifies_it_and_its_query_gives_its_result(alex, api):
    claims = verify_elsewhere(certify(alex))
    assert (claims["sub"], claims["exp"] - claims["iat"]) == (ALEX, 30 * 86_400)
    assert claims["result"]["covers"] == ["bazaar", "forum"]
    assert api.post("/api/v1/reputation", claims["query"]).json() == claims["result"] | {
        "query": claims["query"]
    }


def test_rotation_keeps_old_certificates_checkable_unless_the_keys_are_distrusted(alex):
    old = certify(alex)
    run("rotate_signing_key")
    new = certify(alex)
    assert jwt.get_unverified_header(old)["kid"] != jwt.get_unverified_header(new)["kid"]
    assert verify_elsewhere(old)["sub"] == verify_elsewhere(new)["sub"] == ALEX
    assert not any("d" in key for key in Client().get("/.well-known/jwks.json").json()["keys"])
    assert SigningKey.objects.exclude(encrypted_private_jwk="").count() == 1
    run("rotate_signing_key", "--distrust")
    assert check(old)["status"] == "invalid"


def test_a_certificate_follows_its_owners_sharing(alex):
    token = certify(alex)
    page = f"/certificates/{Certificate.objects.get().pk}/"
    assert "Bazaar and Forum" in Client().get(page).text
    for action, status in (
        ("pause", "suspended"),
        ("resume", "valid"),
        ("withdraw", "revoked"),
        ("allow", "revoked"),
    ):
        alex.post(f"/me/communities/forum/{action}/")
        reply = check(token)
        assert (reply["status"], reply["valid"], bool(reply["claims"])) == (status, *[status == "valid"] * 2)
        for shown in Client().get(page), Client().post("/certificates/", {"certificate": token}):
            assert status.title() in shown.text
            assert (ALEX in shown.text) == (status == "valid")
    assert not Certificate.objects.exists()


def test_a_certificate_expires(alex, monkeypatch):
    token, later = certify(alex), timezone.now() + timedelta(days=31)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert (check(token)["status"], check(token)["valid"]) == ("expired", False)


def test_nothing_but_the_portals_own_certificate_passes(alex):
    def encode(part):
        return base64.urlsafe_b64encode(json.dumps(part).encode()).decode().rstrip("=")

    token = certify(alex)
    header, payload, signature = token.split(".")
    claims, kid = verify_elsewhere(token), jwt.get_unverified_header(token)["kid"]
    forgeries = [
        f"{header}.{encode(claims | {'sub': 'thief'})}.{signature}",
        f"{encode({'alg': 'none', 'kid': kid, 'typ': 'JWT'})}.{payload}.",
        jwt.encode(claims, "k" * 32, headers={"kid": kid}),
        sign(claims, "oras-vouch+jwt"),
        *(
            f"{encode(odd)}.{payload}.{signature}"
            for odd in ([], 5, {"alg": []}, {"alg": "EdDSA", "crit": 1})
        ),
        *(token[:-9], "", "a.b.c", "é"),
    ]
    assert {check(each)["status"] for each in forgeries} == {"invalid"}
    assert check(f" {token[:50]}\n{token[50:]} ")["valid"]


def test_nobody_gets_a_certificate_in_anothers_name(bazaar):
    store(bazaar, record(ratee="bo@example.com"))
    assert certify(sign_up("bo", "bo@example.com"), subject=ALEX) is None


def test_a_profile_is_opt_in_and_never_shows_the_address(alex):
    assert "no e-mail address" in alex.post("/me/public/", {"handle": ALEX}).text
    alex.post("/me/public/", {"handle": ""})
    handle = PublicProfile.objects.get().handle
    assert len(handle) == 24
    Community.objects.filter(slug="forum").update(name="<script>&")
    Community.objects.get(slug="forum").save()
    page, badge = Client().get(f"/p/{handle}/"), Client().get(f"/p/{handle}/badge.svg")
    assert "Bazaar and &lt;script&gt;&amp;" in page.text
    assert "alex" not in (page.text + badge.text).lower()
    assert ElementTree.fromstring(badge.text)[0].text.endswith("0.33 · Bazaar and <script>&")

    alex.post("/me/public/", {"unpublish": ""})
    assert Client().get(f"/p/{handle}/").status_code == 404
    store(Community.objects.get(slug="forum"), record(ratee="bo@example.com"))
    assert "taken" in sign_up("bo", "bo@example.com").post("/me/public/", {"handle": handle.upper()}).text


def test_profile_and_badge_go_dark_when_any_community_is_dropped(alex):
    def lit():
        page, badge = Client().get("/p/alex-shop/"), Client().get("/p/alex-shop/badge.svg")
        assert (page.status_code == 200) == (badge.text != Client().get("/p/nobody/badge.svg").text)
        return page.status_code == 200

    alex.post("/me/public/", {"handle": "Alex-Shop"})
    for action, expected in ("pause", False), ("resume", True), ("withdraw", False):
        alex.post(f"/me/communities/forum/{action}/")
        assert lit() == expected
    alex.post("/me/public/", {"handle": "alex-shop"})
    assert lit()


def test_a_handle_that_was_given_up_goes_to_nobody_else(alex, bazaar):
    store(bazaar, record(ratee="bo@example.com"))
    for handle in "first", "second":
        alex.post("/me/public/", {"handle": handle})
    assert "taken" in sign_up("bo", "bo@example.com").post("/me/public/", {"handle": "first"}).text
    alex.post("/me/public/", {"handle": "first"})
    assert PublicProfile.objects.get().handle == "first"


def test_a_portal_that_has_signed_nothing_accepts_nothing():
    assert check(jwt.encode({"jti": "x"}, "k" * 32))["status"] == "invalid"
