"""Showing a reputation: a buyer's request that a seller approves, and the embed on another site."""

from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from playwright.sync_api import expect


def ask(buyer, inspect=False):
    """Make a request, and return the link for the seller."""
    buyer.page.goto("/")
    buyer.follow("Ask a seller for proof")
    buyer.page.fill("[name=words]", "The red bicycle on Example Bazaar, for Kim")
    if inspect:
        buyer.inspect("request-make", strict=True)
    buyer.press("Make a link")
    return buyer.page.inner_text("#link")


def expect_heading(buyer, text):
    """The page must get there by itself, which without scripts takes a reload after 30 seconds."""
    expect(buyer.page.locator("h1")).to_have_text(text, timeout=90_000)


def test_a_buyer_without_an_account_gets_proof(visit, demo):
    buyer, seller = visit(), visit()
    link = ask(buyer, inspect=True)
    buyer.inspect("request-waiting", strict=True)

    seller.page.goto(link)
    seller.inspect("request-explained", strict=True)
    seller.follow("Sign in to answer")
    seller.page.fill("[name=login]", "steady")
    seller.page.fill("[name=password]", demo.password)
    seller.press("Sign In")
    expect(seller.page.get_by_text("The red bicycle")).to_be_visible()
    seller.inspect("request-answer", strict=True)
    seller.press("Yes, show my verdict")
    seller.inspect("request-approved", strict=True)

    expect_heading(buyer, "The owner approved this request")
    expect(buyer.page.locator("#news")).to_have_text("The owner approved this request")
    expect(buyer.page.locator("#verdict")).to_contain_text("Good")
    assert "steady" not in buyer.page.content()
    assert "not made in this browser" not in buyer.page.content()
    buyer.inspect("request-proven", strict=True)

    seller.press("Take back")
    buyer.page.reload()
    expect(buyer.page.locator("h1")).to_have_text("Nothing is proven")


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "no scripts"])
def test_a_newcomer_says_that_it_is_their_deal(visit, scripts):
    buyer, seller = visit(java_script_enabled=scripts), visit(java_script_enabled=scripts)
    seller.page.goto(ask(buyer))
    if scripts:
        buyer.page.get_by_role("button", name="Copy").focus()
    else:
        expect(buyer.page.get_by_role("link", name="Stop reloading")).to_be_visible()
    seller.follow("Answer without an account")
    if scripts:  # axe-core is a script itself.
        seller.inspect("request-guest", strict=True)
    seller.press("It is my deal, but I have no record here")
    expect(seller.page.get_by_text("The buyer is told")).to_be_visible()

    expect_heading(buyer, "The seller has no record to show")
    if scripts:
        expect(buyer.page.locator("h1")).to_be_focused()
        buyer.inspect("request-no-record", strict=True)


@contextmanager
def other_site(folder, html):
    """Serves one page from another port, which is another origin."""
    (folder / "index.html").write_text(f'<link rel="icon" href="data:,">{html}')
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_another_site_frames_the_embed_and_reads_the_json(visit, demo, tmp_path):
    seller, reader = visit("steady"), visit()
    seller.page.goto("/me/public/")
    seller.page.fill("[name=handle]", "framed")
    seller.page.press("[name=handle]", "Enter")
    snippet = seller.page.text_content("#embed")
    seller.page.goto("/p/framed/embed/")
    seller.inspect("embed")

    html = snippet + snippet.replace("/embed/", "/embed/?theme=dark")
    with other_site(tmp_path, html) as url:
        reader.page.goto(url)
        for place, colour in enumerate(["rgb(255, 255, 255)", "rgb(27, 35, 41)"]):
            frame = reader.page.locator("iframe").nth(place).content_frame
            expect(frame.locator("h1")).to_contain_text("Good")
            expect(frame.locator("main")).to_have_css("background-color", colour)
            expect(frame.get_by_role("link")).to_be_in_viewport(ratio=1)
        data = reader.page.evaluate(
            "url => fetch(url).then(r => r.json())", f"{demo.url}/p/framed/profile.json"
        )
    assert data["verdict"]["level"] == "good"
