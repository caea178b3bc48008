"""`make screenshots`: take the manual's pictures from a fresh demo, into docs/img."""

from io import BytesIO
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser.conftest import CHROMIUM, OFFLINE, running_demo
from tests.browser.visitor import Visitor
from tests.system.installation import ROOT

WIDTH = 1100


def save(visitor, name, height):
    """Save the top of the visitor's page. A palette of 256 colours makes the file a third as large."""
    visitor.page.set_viewport_size({"width": WIDTH, "height": height})
    visitor.page.wait_for_load_state("networkidle")
    picture = Image.open(BytesIO(visitor.page.screenshot())).convert("RGB")
    picture.quantize(dither=Image.Dither.NONE).save(ROOT / f"docs/img/{name}.png", optimize=True)


def main():
    if CHROMIUM is None:
        raise SystemExit("Install Chromium to take the screenshots.")
    with TemporaryDirectory() as folder, running_demo(folder) as demo, sync_playwright() as playwright:
        buyer = Visitor(playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE), demo.url)
        buyer.sign_in("agent", demo.password)
        buyer.look_up("turned@example.com")
        save(buyer, "result", 700)


if __name__ == "__main__":
    main()
