"""The Copy and Share buttons, on the page of a buyer's request."""

import pytest
from playwright.sync_api import expect

CLIPBOARD = ["clipboard-read", "clipboard-write"]


def link_of_a_new_request(buyer):
    buyer.page.goto("/prove/")
    buyer.page.fill("[name=words]", "The red bicycle on Example Bazaar, for Kim")
    buyer.press("Make a link")
    return buyer.page.inner_text("#link")


@pytest.mark.parametrize("secure", [True, False], ids=["clipboard API", "plain HTTP"])
def test_copy_fills_the_clipboard(visit, secure):
    buyer = visit(permissions=CLIPBOARD)
    buyer.page.add_init_script("window.clipboard = navigator.clipboard; delete Navigator.prototype.share")
    if not secure:
        buyer.page.add_init_script("delete Navigator.prototype.clipboard")
    link = link_of_a_new_request(buyer)
    buyer.press("Copy")
    expect(buyer.page.get_by_text("Copied.")).to_be_visible()
    assert buyer.page.evaluate("clipboard.readText()") == link
    expect(buyer.page.get_by_role("button", name="Share")).to_be_hidden()


def test_share_hands_the_link_to_the_browser(visit):
    buyer = visit()
    buyer.page.add_init_script("navigator.share = async (data) => { window.shared = data }")
    link = link_of_a_new_request(buyer)
    buyer.press("Share")
    assert buyer.page.evaluate("shared") == {"url": link}


def test_the_buttons_are_hidden_without_scripts(visit):
    buyer = visit(java_script_enabled=False)
    assert link_of_a_new_request(buyer).startswith("http")
    expect(buyer.page.locator("copy-buttons button")).to_have_count(2)
    expect(buyer.page.locator("copy-buttons")).to_be_hidden()
