import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tests.system.installation import free_port

pytestmark = pytest.mark.slow
WEBHOOK = {"timeout": 90_000}  # The limit only ends a test that would hang.


def test_an_example_opens_in_one_click(visit):
    stranger = visit()
    stranger.page.goto("/")
    stranger.inspect("demo-home", strict=True)
    stranger.page.locator(".tiles a.card").first.click()
    expect(stranger.page.locator("#verdict")).to_be_visible()


def test_a_seller_brings_their_reputation_to_a_marketplace_and_takes_it_back(visit, demo):
    seller = visit()
    seller.page.goto("/")
    seller.follow("Open the example marketplace")
    seller.follow("Bring your reputation")
    expect(seller.page.locator("h1")).to_have_text("Show your reputation on Example Marketplace?")
    seller.inspect("site-consent", strict=True)
    seller.press("Allow")
    shop = seller.page
    shown = shop.get_by_role("heading", name="Reputation elsewhere: good")
    expect(shown).to_be_visible()

    portal = visit("steady")
    portal.page.goto("/me/")
    portal.press("Pause")
    expect(shop.get_by_text("No reputation is shared")).to_be_visible(**WEBHOOK)
    portal.press("Resume")
    expect(shown).to_be_visible(**WEBHOOK)
    portal.follow("Sites")
    portal.inspect("own-sites", strict=True)
    portal.press("End access")
    expect(portal.page.get_by_text("You ended its access.")).to_be_visible()
    portal.inspect("own-sites-ended", strict=True)
    expect(shop.get_by_role("link", name="Bring your reputation")).to_be_visible(**WEBHOOK)

    admin = visit("admin")
    admin.follow("Sites")
    admin.inspect("sites", strict=True)
    admin.follow("Example Marketplace")
    expect(admin.page.locator("li", has_text="access.ended")).to_be_visible()
    admin.page.locator("li", has_text="access.ended").get_by_role("button", name="Send again").click()
    expect(admin.page.get_by_text("The webhooks are queued.")).to_be_visible()
    admin.inspect("site", strict=True)


def test_form_post_takes_the_answer_to_the_site_without_a_click(visit, demo):
    callback = f"http://127.0.0.1:{free_port()}/callback"
    site = demo.run("site", "add", "Plugin", "--redirect-uri", callback, "--pkce-optional", "--json")
    asked = {"client_id": site["client_id"], "redirect_uri": callback, "response_type": "code"}
    seller = visit("steady")
    seller.page.route(callback, lambda route: route.fulfill(body=route.request.post_data))
    seller.page.goto(f"/identity/o/authorize?{urlencode(asked)}&response_mode=form_post&state=s1")
    seller.press("Allow")
    expect(seller.page.locator("body")).to_have_text(re.compile(r"^code=\w+&state=s1$"))
    demo.run("site", "remove", site["client_id"])
