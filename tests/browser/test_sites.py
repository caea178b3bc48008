import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow
WEBHOOK = {"timeout": 90_000}  # The limit only ends a test that would hang.


def test_an_example_opens_in_one_click(visit):
    stranger = visit()
    stranger.page.goto("/")
    stranger.inspect("demo-home")
    stranger.page.locator(".tiles a.card").first.click()
    expect(stranger.page.locator("#verdict")).to_be_visible()


def test_a_seller_brings_their_reputation_to_a_marketplace_and_takes_it_back(visit, demo):
    seller = visit()
    seller.page.goto("/")
    seller.follow("Open the example marketplace")
    seller.follow("Bring your reputation")
    expect(seller.page.locator("h1")).to_have_text("Show your reputation on Example Marketplace?")
    seller.inspect("site-consent")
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
    portal.inspect("own-sites")
    portal.press("End access")
    expect(shop.get_by_role("link", name="Bring your reputation")).to_be_visible(**WEBHOOK)

    admin = visit("admin")
    admin.follow("Sites")
    admin.inspect("sites")
    admin.follow("Example Marketplace")
    expect(admin.page.locator("li", has_text="access.ended")).to_be_visible()
    admin.inspect("site")
