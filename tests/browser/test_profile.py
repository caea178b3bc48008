"""A seller shares a profile and a buyer reads it; a buyer reads a result and ranks rivals."""

import io

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

with_and_without_scripts = pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "no-scripts"])


def inspect(visitor, name, scripts):
    if scripts:  # axe-core is a script itself.
        visitor.inspect(name, strict=True)


@with_and_without_scripts
def test_a_seller_shares_a_profile_and_a_buyer_reads_and_reports_it(visit, demo, scripts):
    handle = "stall" if scripts else "plain-stall"
    link = f"{demo.url}/p/{handle}/"
    seller = visit("steady", java_script_enabled=scripts, permissions=["clipboard-read", "clipboard-write"])
    seller.page.goto("/me/public/")
    inspect(seller, "profile-unpublished", scripts)
    seller.page.get_by_label("Name in your link").fill(handle)
    seller.page.get_by_label("Show my latest comments").uncheck()
    seller.press("Publish")
    expect(seller.page.locator("#link")).to_have_text(link)
    [code] = zxingcpp.read_barcodes(Image.open(io.BytesIO(seller.page.locator("#qr-code").screenshot())))
    assert code.text == link
    if scripts:
        seller.press("Copy")
        expect(seller.page.get_by_text("Copied.")).to_be_visible()
        assert seller.page.evaluate("navigator.clipboard.readText()") == link
    seller.page.get_by_text("Put it on a web page").click()
    inspect(seller, "profile-published", scripts)

    buyer = visit("agent", java_script_enabled=scripts)
    page = buyer.page
    buyer.look_up(code.text)
    expect(page).to_have_url(link)
    expect(page.locator("#activity")).to_contain_text("Rated since")
    expect(page.locator("#comments")).to_have_count(0)
    seller.page.get_by_label("Show my latest comments").check()
    seller.press("Save")
    page.reload()
    expect(page.locator("#comments li")).to_have_count(10)
    inspect(buyer, "profile", scripts)
    page.set_viewport_size({"width": 390, "height": 844})
    table, card = (page.locator(each).bounding_box() for each in (".counts", "#activity"))
    assert table["x"] + table["width"] < card["x"] + card["width"]
    assert demo.http.get(page.get_attribute("[property='og:image']", "content")).content[1:4] == b"PNG"
    page.locator("#comments li").nth(int(scripts)).get_by_text("Report").click()
    page.fill("[name=complaint]", "It names a person.")
    inspect(buyer, "profile-report", scripts)
    buyer.press("Send")
    expect(page.get_by_text("It is sent.")).to_be_visible()

    page.goto(link + "embed/")
    inspect(buyer, "profile-embed", scripts)
    page.set_viewport_size({"width": 320, "height": 150})
    for text in "Good", "had no complaint", f"Check {handle}":
        expect(page.get_by_text(text)).to_be_in_viewport(ratio=1)

    seller.page.goto("/me/communities/forum/withdraw/")
    expect(seller.page.get_by_text("Your public profile goes offline")).to_be_visible()
    inspect(seller, "profile-withdraw", scripts)
    seller.page.goto("/me/public/")
    seller.press("Unpublish")
    buyer.expects_refusal = True
    buyer.look_up(link)
    expect(page.get_by_role("heading", name="No profile here")).to_be_visible()
    inspect(buyer, "profile-offline", scripts)


def test_a_result_is_short_until_it_is_unfolded(visit):
    buyer = visit("manager")
    page = buyer.page
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto("/")
    buyer.follow("A steady seller")
    assert len(page.inner_text("main").split()) <= 180
    for answer in "#verdict", "#global-score", ".reasons":
        expect(page.locator(answer)).to_be_in_viewport(ratio=1)
    buyer.inspect("result-folded", strict=True)
    for summary in page.locator("main summary").all():
        summary.click()
    page.get_by_role("slider", name="Weight of Example Forum").press("End")
    expect(page.locator("[data-community=forum]")).to_contain_text("Counts for 71%")  # 5 of 7.
    expect(page.locator("[data-community=forum] .chart")).to_be_visible()
    buyer.inspect("result-unfolded", strict=True)
    buyer.look_up("turned@example.com")
    expect(page.locator(".score-gap")).to_be_visible()
    buyer.inspect("result-gap", strict=True)


@with_and_without_scripts
def test_a_buyer_ranks_rivals_by_weights_price_and_preset(visit, scripts):
    buyer = visit("agent", java_script_enabled=scripts)
    page, rows = buyer.page, buyer.page.locator(".ranking > li")
    page.goto("/ranking/")
    inspect(buyer, "ranking-empty", scripts)
    page.get_by_label("People to rank").fill("two-faced@example.com\nnewcomer@example.com")
    buyer.press("Rank them")
    expect(rows.first).to_contain_text("Caution")

    page.get_by_role("checkbox", name="Example Bazaar").uncheck()
    if not scripts:
        buyer.press("Update")
    expect(rows.first.locator(".level")).to_contain_text("Good")
    page.get_by_label("Price of your deal").fill("9000")
    if not scripts:
        page.get_by_label("Price of your deal").press("Enter")
    expect(rows.first).to_contain_text("far below your 9,000")
    expect(page.get_by_text("Example Bazaar is left out")).to_be_visible()
    inspect(buyer, "ranking-weighted", scripts)

    buyer.press("Sceptical")
    expect(page.locator("#presets [aria-current]")).to_have_text("Sceptical")
    expect(page.get_by_role("checkbox", name="Example Bazaar")).to_be_checked()
    expect(page.get_by_label("Price of your deal")).to_have_value("9000")
