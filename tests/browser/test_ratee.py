import re

import pytest
from playwright.sync_api import expect

from tests.communities.adapters.standins.ebay import Ebay
from tests.communities.adapters.standins.etsy import Etsy
from tests.communities.adapters.standins.server import Answer
from tests.portal import PASSWORD
from tests.system.installation import eventually

ME = "newcomer@example.com"


def add(demo, service, slug, adapter):
    demo.env["ORAS_PARTNER_TOKEN"] = service.token
    options = [f"--option={name}={value}" for name, value in service.options.items()]
    name = f"--name={slug.title()} stand-in"
    demo.run(
        "community",
        "add",
        slug,
        name,
        "--adapter",
        adapter,
        "--url",
        service.url,
        "--allow-private",
        *options,
    )


@pytest.fixture
def services(demo):
    with Etsy() as etsy, Ebay() as ebay:
        etsy.add_shop(77, "InventedShop")
        etsy.rate(77, 1, 2)
        ebay.add_user("u-1", "invented")
        ebay.rate("u-1", 1)
        ebay.signed_in, ebay.callback = "u-1", f"{demo.url}/me/link/callback/"
        add(demo, etsy, "shops", "etsy")
        demo.sql(
            "UPDATE communities_community SET restricted = FALSE WHERE slug = 'shops'"
        )  # As an admin can.
        add(demo, ebay, "auctions", "ebay")
        yield etsy


def test_a_ratee_joins_shows_their_score_and_withdraws(visit, demo, services):
    me = visit()
    page = me.page
    page.goto("/accounts/signup/")
    for field, text in {
        "username": "invented",
        "email": ME,
        "password1": PASSWORD,
        "password2": PASSWORD,
    }.items():
        page.fill(f"[name={field}]", text)
    seen = len(demo.log.read_text())
    me.press("Sign Up")
    me.follow("My reputation")
    expect(page.get_by_text("Not verified")).to_be_visible()
    me.inspect("dashboard-empty", strict=True)
    page.goto(eventually(lambda: re.search(r"http\S+/confirm-email/\S+", demo.log.read_text()[seen:]))[0])
    me.inspect("confirm-email", strict=True)
    me.press("Confirm")
    expect(page.locator("[data-community=crafts]")).to_contain_text("3 ratings")

    page.get_by_text("Bring more of your ratings").click()
    page.locator("[data-community=shops]").get_by_text("Link an account").click()
    page.fill("[name=name]", "InventedShop")
    me.press("Get a code")
    me.inspect("link", strict=True)
    services.shops[77]["announcement"] = page.inner_text("#code")
    me.press("I have saved it")
    page.get_by_text("Bring more of your ratings").click()
    page.locator("[data-community=auctions]").get_by_text("Link an account").click()
    me.follow("Sign in at")
    eventually(lambda: page.goto("/me/") and "From 5 ratings" in page.inner_text(".verdict"))
    me.inspect("dashboard", strict=True)
    me.follow("This is not me")
    me.inspect("disown", strict=True)
    me.follow("Cancel")

    page.locator("[data-community=shops]").get_by_text("1 rating").click()
    page.get_by_text("Reply", exact=True).click()
    page.fill("[name=reply]", "I refunded this one.")
    me.press("Save")
    me.inspect("own-feedback", strict=True)
    me.follow("Statements")
    page.fill("[name=text]", "I make everything myself.")
    me.press("Publish")
    me.inspect("statements", strict=True)
    me.follow("Accounts")
    me.follow("Share my reputation")
    page.fill("[name=handle]", "invented")
    me.press("Publish")
    assert f"{demo.url}/p/invented/badge.svg" in page.text_content("#snippet")
    me.inspect("badge", strict=True)
    me.follow("Certificates")
    me.inspect("certificates", strict=True)
    me.press("Make a certificate")
    certificate = page.input_value("#certificate")

    stranger, agent = visit(), visit("agent")
    stranger.page.goto("/p/invented/")
    stranger.inspect("public-profile", strict=True)
    agent.look_up(ME)
    expect(stranger.page.get_by_text("Auctions stand-in is left out")).to_be_visible()
    assert agent.score == pytest.approx((2 * stranger.score + 1) / 3)  # Its local score is 1.
    agent.page.get_by_text("In their own words").click()
    agent.press("I know this is true")
    agent.page.locator("[data-community=shops]").get_by_text("Read 1 rating").click()
    expect(agent.page.get_by_text("I refunded this one.")).to_be_visible()
    page.goto("/me/look-ups/")
    expect(page.get_by_role("cell", name="agent").first).to_be_visible()
    me.inspect("look-ups", strict=True)

    services.answer = lambda request: Answer(status=502)
    assert demo.attempt("sync", "shops").returncode == 1
    agent.look_up(ME)
    expect(agent.page.locator(".verdict .stale")).to_contain_text("Shops stand-in is out of date")
    agent.inspect("result-stale", strict=True)

    def status():
        stranger.page.goto("/certificates/")
        stranger.page.fill("#certificate", certificate)
        stranger.press("Check")
        return stranger.page.inner_text("#status")

    assert "Valid" in status()
    stranger.inspect("certificate", strict=True)
    page.goto("/me/")
    page.locator("[data-community=shops]").get_by_text("Withdraw").click()
    me.inspect("withdraw", strict=True)
    me.press("Withdraw and erase")
    assert "Revoked" in status()
    stranger.inspect("certificate-revoked", strict=True)
    assert "not shared" in demo.http.get(f"{demo.url}/p/invented/badge.svg").text
    agent.look_up(ME)
    expect(agent.page.locator(".verdict")).not_to_contain_text("Shops")
    for name, url in {
        "consent": "/me/consent/",
        "delete": "/me/delete/",
        "addresses": "/accounts/email/",
        "password": "/accounts/password/change/",
        "password-reset": "/accounts/password/reset/",
    }.items():
        page.goto(url)
        me.inspect(name, strict=True)
