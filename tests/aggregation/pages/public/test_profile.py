"""The embed and the JSON form of a public profile."""

import pytest

from aggregation.models import Certificate, ProofRequest
from tests.aggregation.pages.reading import visible
from tests.portal import ALEX, add_community, record, score, store

JSON, EMBED = "/p/shop/profile.json", "/p/shop/embed/"


@pytest.fixture(autouse=True)
def published(alex, bazaar):
    store(bazaar, record(comment="secret words"), record(), record("negative"))
    store(add_community("forum", "thumbs"), record("up"))
    alex.post("/me/public/", {"handle": "shop"})


def test_the_json_has_what_the_page_shows_and_no_more(client):
    reply, expected = client.get("/p/SHOP/profile.json"), score()
    data = reply.json()
    assert (data["handle"], data["url"], data["count"], data["missing"]) == (
        "shop",
        "http://testserver/p/shop/",
        4,
        0,
    )
    assert (data["verdict"]["level"], data["verdict"]["reasons"]) == (
        expected.verdict.level,
        expected.verdict.reasons,
    )
    assert data["score"] == pytest.approx(expected.score)
    assert [(each["name"], each["count"]) for each in data["communities"]] == [("Bazaar", 3), ("Forum", 1)]
    assert not [word for word in ("alex", "secret", "warnings", "details") if word in reply.text]


def test_the_embed_has_the_verdict_count_and_communities_and_links_to_the_profile(client):
    page = client.get(EMBED)
    assert score().verdict.level.title() in visible(page)
    assert "3 of 4 ratings had no complaint. Short history. From Bazaar and Forum." in visible(page)
    assert 'href="/p/shop/" target="_blank"' in page.text
    assert "<script" not in page.text


@pytest.mark.parametrize(("theme", "expected"), [("dark", "dark"), ("light", "light"), ("unseen", "")])
def test_the_embed_takes_only_a_known_theme(client, theme, expected):
    assert f'class="embed {expected}"' in client.get(EMBED, {"theme": theme}).text


def test_a_restricted_community_is_left_out_of_every_proof_and_each_says_so(alex, client):
    store(add_community("auctions", restricted=True), *(record("negative") for _ in range(7)))
    alex.post("/me/certificates/", {"subject": ALEX, "preset": "balanced", "days": 1})
    asked = ProofRequest.objects.create(words="A lamp")
    alex.post(f"/me/requests/{asked.link}/", {"approve": ""})
    certificate = f"/certificates/{Certificate.objects.get().pk}/"
    for url in "/p/shop/", "/p/shop/badge.svg", EMBED, JSON, certificate, f"/prove/{asked.pk}/":
        text = client.get(url).text
        assert "Auctions is left out: its terms" in text
        assert "4 ratings" in text or '"count": 4' in text
    assert "is not tested" in alex.get("/communities/auctions/").text


def test_only_the_embed_may_be_framed(client):
    embed, page = client.get(EMBED), client.get("/p/shop/")
    assert ("X-Frame-Options" in embed, "frame-ancestors" in embed["Content-Security-Policy"]) == (
        False,
        False,
    )
    assert "frame-ancestors 'none'" in page["Content-Security-Policy"]


@pytest.mark.parametrize(
    "url", [JSON, EMBED, "/p/shop/badge.svg", "/p/no/profile.json", "/.well-known/jwks.json"]
)
def test_any_site_may_read_it_and_cookies_play_no_part(alex, url):
    reply = alex.get(url, headers={"Origin": "https://market.example"})
    assert reply["Access-Control-Allow-Origin"] == "*"
    assert "Access-Control-Allow-Credentials" not in reply
    assert (dict(reply.cookies), "Cookie" in reply.get("Vary", "")) == ({}, False)


def test_a_ratees_own_pages_are_closed_to_other_sites(alex):
    assert "Access-Control-Allow-Origin" not in alex.get("/me/", headers={"Origin": "https://market.example"})


@pytest.mark.parametrize("url", [JSON, EMBED])
def test_a_dark_profile_reads_like_one_that_never_was(alex, client, url):
    alex.post("/me/communities/forum/pause/")
    dark, unknown = client.get(url), client.get(url.replace("shop", "nobody"))
    assert (dark.status_code, dark.text) == (404, unknown.text)
