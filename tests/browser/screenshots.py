"""`make screenshots`: take the manual's pictures from a fresh demo, into docs/img."""

import re
from collections.abc import Callable
from io import BytesIO
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser.conftest import CHROMIUM, OFFLINE, running_demo
from tests.browser.visitor import Visitor
from tests.system.installation import ROOT

WIDTH = 1100
MARGIN = 14
EXPORT = "Order,Seller,Seller e-mail,Customer,Stars,Date,Review\n" + "".join(
    f"{1001 + row},{shop},{shop}@example.com,customer-{row},{stars},2024-03-{13 + row},{review}\n"
    for row, (shop, stars, review) in enumerate(
        [("pottery", 5, "Sturdy mug"), ("kites", 4, "Flies well"), ("candles", 2, "It came late")] * 4
    )
)

Visit = Callable[[str | None], Visitor]


def save(visitor: Visitor, name: str, down_to: str = "main > :last-child", width: int = WIDTH) -> None:
    """Save the visitor's page, from its top to the end of the first element that matches `down_to`.

    A palette of 256 colours makes the file a third as large.
    """
    page = visitor.page
    page.set_viewport_size({"width": width, "height": 900})
    page.wait_for_load_state("networkidle")
    page.mouse.move(0, 0)
    bottom = page.locator(down_to).first.evaluate("each => each.getBoundingClientRect().bottom + scrollY")
    clip = {"x": 0, "y": 0, "width": width, "height": bottom + MARGIN}
    picture = Image.open(BytesIO(page.screenshot(full_page=True, clip=clip))).convert("RGB")
    picture = picture.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    picture.save(ROOT / f"docs/img/{name}.png", optimize=True)


def as_buyer(visit: Visit) -> None:
    buyer = visit("agent")
    buyer.look_up("turned@example.com")
    save(buyer, "result", down_to=".locals")
    buyer.page.goto("/prove/")
    buyer.page.fill("[name=words]", "The red bicycle on Example Bazaar")
    buyer.press("Make a link")
    save(buyer, "proof-request")


def as_seller(visit: Visit) -> None:
    seller, reader = visit("steady"), visit(None)
    seller.page.goto("/me/")
    save(seller, "my-reputation", down_to="[data-community]")
    seller.page.goto("/me/public/")
    seller.page.get_by_label("Name in your link").fill("steady")
    seller.page.get_by_label("Show my latest comments").check()
    seller.press("Publish")
    reader.page.goto("/p/steady/")
    save(reader, "profile", down_to="#comments li:nth-child(2) p")
    seller.page.goto("/")
    seller.follow("Open the example marketplace")
    seller.follow("Bring your reputation")
    save(seller, "site-consent")


def as_owner(visit: Visit) -> None:
    owner = visit("manager")
    owner.page.goto("/manage/shop/")
    save(owner, "overview", down_to="#attention")
    owner.page.goto("/manage/crafts/import/")
    owner.upload("reviews.csv", EXPORT.encode())
    owner.reach("who was rated")
    owner.page.get_by_role("radio", name=re.compile("^Seller (?!e-mail)")).check()
    save(owner, "import-column")
    owner.press("Continue")
    for question in "is the rating", "when", "e-mail address", "who gave", "comment", "anything else":
        owner.answer(question, "Seller e-mail" if question == "e-mail address" else None)
    owner.reach("agreed")
    owner.page.get_by_role("radio", name="invite them").check()
    owner.press("Import")
    owner.page.get_by_role("link", name="Read the import's report").wait_for(timeout=90_000)
    owner.page.goto("/manage/crafts/invitations/")
    save(owner, "invitations")


def as_admin(visit: Visit) -> None:
    admin = visit("admin")
    admin.follow("Sites")
    admin.follow("Example Marketplace")
    save(admin, "site-settings", down_to=".card:has([name=webhook_url])")
    admin.page.goto("/admin/communities/community/")
    save(admin, "admin-communities", down_to="#changelist", width=1280)


def main() -> None:
    if CHROMIUM is None:
        raise SystemExit("Install Chromium to take the screenshots.")
    with TemporaryDirectory() as folder, running_demo(folder) as demo, sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)

        def visit(name: str | None) -> Visitor:
            visitor = Visitor(chromium, demo.url)
            if name:
                visitor.sign_in(name, demo.password)
            return visitor

        for take_pictures in as_buyer, as_seller, as_admin, as_owner:
            take_pictures(visit)


if __name__ == "__main__":
    main()
