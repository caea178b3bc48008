"""The journeys, in the system's Chromium against a real `demo`."""

import os
import re
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.visitor import Visitor
from tests.system.installation import Installation

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture(scope="package")
def chromium():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("install Chromium to run the browser journeys")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)


@contextmanager
def running_demo(folder):
    with Installation(folder, "", "") as site:
        site.log = site.serve("demo").log
        site.password = re.search(r"password (\w+)", site.log.read_text())[1]
        site.env["ORAS_DATA_DIR"] += "/demo"  # Further commands go to the demo's own portal.
        yield site
        assert "Traceback" not in site.log.read_text()


@pytest.fixture(scope="package")
def demo(chromium, tmp_path_factory):
    with running_demo(tmp_path_factory.mktemp("demo")) as site:
        yield site


@pytest.fixture
def visit(chromium, demo):
    """Opens a browser of its own, signed in if a name is given. No page may log an error."""
    visitors = []

    def visit(name=None, **options):
        visitors.append(visitor := Visitor(chromium, demo.url, **options))
        if name:
            visitor.sign_in(name, demo.password)
        return visitor

    yield visit
    for visitor in visitors:
        visitor.page.context.close()
    errors = [error for visitor in visitors for error in visitor.errors]
    assert not errors, "\n".join(errors)
