import os
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

SCREENSHOTS = os.environ.get("ORAS_TEST_SCREENSHOTS")
LOOKS = {"wide": (1280, "light"), "narrow": (360, "dark")}
ALL_LOOKS = {f"{width}-{scheme}": (width, scheme) for width in (1280, 390) for scheme in ("light", "dark")}


class Visitor:
    def __init__(self, chromium, url, **options):
        self.url, self.errors, self.expects_refusal = url, [], False
        self.page = chromium.new_context(
            base_url=url, viewport={"width": 1280, "height": 900}, **options
        ).new_page()
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", self._logged)
        self.page.on(
            "request", lambda r: r.url.startswith(("http://127.0.0.1:", "data:")) or self.errors.append(r.url)
        )

    def _logged(self, message):
        """Chromium logs every 4xx, also one that the journey asks for."""
        if message.type == "error" and not (self.expects_refusal and "status of 4" in message.text):
            self.errors.append(f"{self.page.url}: {message.text}")

    def sign_in(self, name, password):
        self.page.goto("/accounts/login/")
        self.page.fill("[name=login]", name)
        self.page.fill("[name=password]", password)
        self.press("Sign In")

    def press(self, name):
        self.page.locator("main, #content").get_by_role("button", name=name, exact=True).first.click()

    def upload(self, name, content):
        self.page.set_input_files("[name=file]", {"name": name, "mimeType": "", "buffer": content})
        self.press("Continue")

    def reach(self, heading):
        """Wait for the page with this heading, which a worker may have to prepare first."""
        expect(self.page.locator("h1")).to_contain_text(heading, timeout=90_000)

    def answer(self, question, choice=None):
        """Answer one question of the guided import. Without a `choice`, keep what is preselected."""
        self.reach(question)
        if choice:
            self.page.get_by_role("radio", name=choice).check()
        self.press("Continue")

    def follow(self, name):
        self.page.get_by_role("link", name=name).first.click()

    def look_up(self, ratee):
        self.page.goto("/")
        self.page.fill("[name=ratee]", ratee)
        self.press("Look up")

    @property
    def score(self):
        return float(self.page.get_attribute("#global-score", "value"))

    def inspect(self, name, strict=False):
        """Wide and light, then narrow and dark: nothing serious for axe-core, and no sideways scrolling.

        With `strict`, both widths are seen in both schemes, and any finding counts.
        """
        self.page.wait_for_load_state()
        for look, (width, scheme) in (ALL_LOOKS if strict else LOOKS).items():
            self.page.set_viewport_size({"width": width, "height": 900})
            self.page.emulate_media(color_scheme=scheme)
            if SCREENSHOTS:
                self.page.screenshot(
                    path=Path(SCREENSHOTS, f"{name}-{look}.png"), full_page=True, caret="initial"
                )
            options = {"resultTypes": ["violations"], "preload": False}
            for found in Axe().run(self.page, options=options).response["violations"]:
                if strict or found["impact"] in ("serious", "critical"):
                    self.errors.append(f"{name}, {look}: {found['id']} at {found['nodes'][0]['html'][:150]}")
            if self.page.evaluate("document.documentElement.scrollWidth") > width:
                self.errors.append(f"{name}, {look}: wider than the window")
        self.page.set_viewport_size({"width": 1280, "height": 900})
        self.page.emulate_media(color_scheme="light")
