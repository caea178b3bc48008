"""A profile's link: its preview in a chat, its QR code, and pasting it into the look-up box."""

import io
import re
from datetime import UTC, datetime
from html import unescape
from xml.etree import ElementTree

import pytest
import zxingcpp
from PIL import Image, ImageColor, ImageFont

from aggregation.models import ProofRequest
from aggregation.pages.public import pictures
from communities.models import CommunityState
from oras.models import PortalSettings, User
from tests.aggregation.pages.reading import visible
from tests.portal import add_community, days_ago, record, store


@pytest.fixture(autouse=True)
def published(alex, bazaar):
    good = (record(rater=str(n), time=days_ago(200 - 3 * n), comment="Kind words") for n in range(60))
    store(bazaar, *good)
    alex.post("/me/public/", {"handle": "shop", "shows_comments": "on"})


def tags(page):
    return {k: unescape(v) for k, v in re.findall(r'property="og:([\w:]+)" content="([^"]*)"', page.text)}


def picture(reply):
    assert reply["Content-Type"] == "image/png"
    return Image.open(io.BytesIO(reply.content))


def test_a_preview_dates_its_verdict_in_the_text_and_in_the_picture(client, monkeypatch):
    written, write = [], pictures._write
    monkeypatch.setattr(pictures, "_write", lambda *a, **k: written.append(a[1]) or write(*a, **k))
    pictures.preview_png.cache_clear()
    found, today = tags(client.get("/p/shop/")), datetime.now(UTC)
    dated = f"Verdict on {today.day} {today:%b %Y}"
    assert found["description"] == f"{dated}: Good. 60 of 60 ratings had no complaint."
    assert (found["title"], found["url"]) == ("Ratings of shop", "http://testserver/p/shop/")
    assert found["image"].startswith(f"http://testserver/p/shop/preview.png?v={today:%Y%m%d}")
    drawn = picture(client.get(found["image"]))
    assert drawn.size == (int(found["image:width"]), int(found["image:height"]))
    assert {"shop", "Good", dated, "60 of 60 ratings had no complaint"} <= set(written)
    assert ImageColor.getrgb("#1c6b42") in {colour for _, colour in drawn.getcolors(10**6)}


def test_a_preview_says_why_good_counts_have_a_bad_verdict(client, bazaar):
    before = client.get("/p/shop/preview.png").content
    store(bazaar, *(record("negative", rater=f"x{n}", time=days_ago(13 - n)) for n in range(12)))
    store(add_community("auctions", restricted=True), record())
    assert tags(client.get("/p/shop/"))["description"].endswith(
        ": Poor. 60 of 72 ratings had no complaint. Recent complaints. Some ratings are left out."
    )
    assert client.get("/p/shop/preview.png").content != before


@pytest.mark.parametrize("system_fonts", [True, False])
def test_the_longest_name_fits_the_picture(alex, client, monkeypatch, system_fonts):
    if not system_fonts:
        truetype = ImageFont.truetype
        monkeypatch.setattr(
            ImageFont, "truetype", lambda f, *a, **k: truetype("/none" if isinstance(f, str) else f, *a, **k)
        )
    pictures._font.cache_clear()
    pictures.preview_png.cache_clear()
    alex.post("/me/public/", {"handle": "m" * 40})
    line = picture(client.get(f"/p/{'m' * 40}/preview.png")).crop((0, 185, 1200, 235))
    left, _, right, _ = line.convert("L").point(lambda grey: grey < 128).getbbox()
    pictures._font.cache_clear()
    assert (60 < left < 200, 1000 < right < 1140) == (True, True)


def test_the_preview_badge_and_embed_have_the_portals_own_look(client):
    Image.new("RGB", (128, 128), "#ff00ff").save(logo := io.BytesIO(), "PNG")
    look = {"name": "Lamps & <Co>", "accent_colour": "#aa3300", "logo": logo.getvalue(), "logo_version": "1"}
    PortalSettings.objects.update_or_create(pk=1, defaults=look)
    drawn = picture(client.get("/p/shop/preview.png"))
    assert [drawn.getpixel(at) for at in ((5, 5), (600, 76))] == [(170, 51, 0), (255, 0, 255)]
    assert tags(client.get("/p/shop/"))["site_name"] == look["name"]
    assert look["name"] in "".join(ElementTree.fromstring(client.get("/p/shop/badge.svg").text).itertext())
    assert f"Check shop on {look['name']}" in visible(client.get("/p/shop/embed/"))


@pytest.mark.parametrize(("name", "is_drawn"), [("Lamp Market", True), ("\U00013000 Market", False)])
def test_a_name_whose_letters_the_font_lacks_is_left_out_of_the_picture(client, name, is_drawn):
    PortalSettings.objects.update_or_create(pk=1, defaults={"name": name})
    line = picture(client.get("/p/shop/preview.png")).crop((0, 115, 1200, 155))
    assert (len(line.getcolors(10**6)) > 1) == is_drawn


def test_an_offline_profile_has_no_preview_and_reads_like_an_unknown_one(alex, client):
    alex.post("/me/communities/bazaar/pause/")
    offline, unknown = client.get("/p/shop/"), client.get("/p/nobody/")
    assert (offline.status_code, tags(offline), visible(offline)) == (404, {}, visible(unknown))
    assert client.get("/p/shop/preview.png").status_code == 404


def test_a_proof_requests_words_are_in_no_preview(client):
    asked = ProofRequest.objects.create(words="A secret lamp")
    for url in f"/prove/{asked.pk}/", f"/me/requests/{asked.link}/":
        head = client.get(url, follow=True).text.partition("<body")[0]
        assert ("<title>" in head, "secret" in head) == (True, False)


@pytest.mark.parametrize("base", ["", "https://ratings.a-rather-long-name-for-a-marketplace.example"])
@pytest.mark.parametrize("handle", ["shop", "x" * 40])
def test_the_qr_code_decodes_to_the_link(alex, settings, base, handle):
    settings.ORAS_BASE_URL = base
    alex.post("/me/public/", {"handle": handle})
    [code] = zxingcpp.read_barcodes(picture(alex.get("/me/public/qr-code.png")))
    assert code.text == f"{base or 'http://testserver'}/p/{handle}/"


@pytest.mark.parametrize(
    "pasted",
    [
        "http://testserver/p/shop/",
        "  HTTPS://TestServer/p/Shop ",
        "testserver/p/shop.",
        "/p/shop/",
        "http://testserver/p/shop/?from=chat#top",
        "http://testserver/p/shop/badge.svg",
    ],
)
def test_a_pasted_link_opens_the_profile(browser, pasted):
    assert browser.post("/ratees/", {"ratee": pasted})["Location"] == "/p/shop/"


def test_a_pasted_link_opens_for_a_user_who_may_not_look_people_up(browser):
    User.objects.update(approved=False)
    PortalSettings.objects.update_or_create(pk=1, defaults={"look_ups_need": "approval"})
    assert browser.post("/ratees/", {"ratee": "bazaar:bo"}).status_code == 403
    assert "60 of 60" in browser.post("/ratees/", {"ratee": "testserver/p/shop"}, follow=True).text


@pytest.mark.parametrize("pasted", ["https://other.example/p/shop/", "testserver.example/p/shop"])
def test_another_sites_link_does_not_open_our_profile_of_that_name(browser, pasted):
    page = browser.post("/ratees/", {"ratee": pasted})
    assert (page.status_code, "leads to another site" in page.text) == (400, True)


def test_a_member_id_that_looks_like_a_path_is_still_looked_up(browser, bazaar):
    for member in "/p/shop", "7/p/shop":
        store(bazaar, record(ratee=member))
        assert "Read 1 rating" in browser.post("/ratees/", {"ratee": f"bazaar:{member}"}, follow=True).text


def test_a_withdrawal_says_beforehand_that_the_profile_goes_offline(alex, client):
    warning, withdraw = "Your public profile goes offline", "/me/communities/bazaar/withdraw/"
    assert warning in alex.get(withdraw).text
    alex.post("/me/public/", {"unpublish": ""})
    assert warning not in alex.get(withdraw).text
    alex.post("/me/public/", {"handle": "shop"})
    alex.post(withdraw)
    assert client.get("/p/shop/").status_code == 404


@pytest.mark.parametrize("cause", ["pause", "suspension"])
def test_an_offline_profile_says_so_and_can_be_unpublished_before_it_comes_back(alex, client, cause):
    def hide(hidden):
        if cause == "pause":
            alex.post(f"/me/communities/bazaar/{'pause' if hidden else 'resume'}/")
        else:
            CommunityState.objects.update(suspended=hidden)

    def seen():
        own = visible(alex.get("/me/public/"))
        warned = "profile is offline" in visible(alex.get("/me/"))
        return client.get("/p/shop/").status_code, "Your link" in own, "Unpublish" in own, warned

    hide(True)
    assert seen() == (404, False, True, True)
    hide(False)
    assert seen() == (200, True, True, False)
    hide(True)
    alex.post("/me/public/", {"unpublish": ""})
    hide(False)
    assert seen() == (404, False, False, False)
