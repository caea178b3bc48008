"""The home page's doors: a seller with nothing, a seller with too little, and a marketplace's owner."""

import re

import pytest
from playwright.sync_api import expect

from tests.portal import PASSWORD
from tests.system.installation import eventually


def sign_up(visitor, demo, name):
    """Fill in the sign-up form, and return the link that verifies the address."""
    seen = len(demo.log.read_text())
    fields = {"username": name, "email": f"{name}@example.com", "password1": PASSWORD, "password2": PASSWORD}
    for field, text in fields.items():
        visitor.page.fill(f"[name={field}]", text)
    visitor.press("Sign Up")
    return eventually(lambda: re.search(r"http\S+/confirm-email/\S+", demo.log.read_text()[seen:]))[0]


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "no scripts"])
def test_a_seller_whose_marketplace_is_missing_asks_for_it_and_so_does_its_owner(visit, demo, scripts):
    def inspect(visitor, name):
        if scripts:  # axe-core is a script itself.
            visitor.inspect(name, strict=True)

    seller, owner = visit(java_script_enabled=scripts), visit(java_script_enabled=scripts)
    missing = "Old Books" if scripts else "Old Maps"
    seller.page.goto("/")
    inspect(seller, "doors")
    seller.follow("Find my ratings")
    expect(seller.page.get_by_text("Your ratings are found by this address")).to_be_visible()
    inspect(seller, "sign-up")
    sign_up(seller, demo, f"seller-{scripts}".lower())
    expect(seller.page.locator("#joinable")).to_contain_text("Example Bazaar")
    inspect(seller, "no-accounts")
    seller.follow("Mine is not here")
    seller.page.fill("[name=name]", missing)
    seller.press("Tell the admins")
    inspect(seller, "suggested")

    owner.page.goto("/")
    owner.follow("Bring my marketplace")
    inspect(owner, "for-owners")
    owner.follow("Ask to join")
    owner.page.locator("main").get_by_role("link", name="sign up").click()
    verify = sign_up(owner, demo, f"owner-{scripts}".lower())
    form = owner.page.url
    owner.page.goto(verify)
    owner.press("Confirm")
    owner.page.goto(form)
    owner.page.fill("[name=name]", f"www.{missing.replace(' ', '')}.example")
    owner.press("Tell the admins")
    expect(owner.page.get_by_text("You run it")).to_be_visible()

    admin = visit("admin")
    inspect(admin, "doors-signed-in")
    admin.follow("Admin")
    admin.follow("Suggested communities")
    row = admin.page.get_by_role("row").filter(has_text=missing)
    expect(row.locator(".field-people")).to_have_text("2")
    expect(row).to_contain_text(f"owner-{scripts}@example.com".lower())
    admin.inspect("suggestions-counted")


def test_a_seller_who_has_turned_bad_is_told_what_would_change_that(visit, demo):
    seller = visit()
    seller.page.goto("/")
    seller.follow("Find my ratings")
    seller.page.goto(sign_up(seller, demo, "turned"))
    seller.press("Confirm")
    expect(seller.page.locator("#advice")).to_contain_text("Put right what your latest buyers complained of")
    seller.inspect("advice", strict=True)
