"""From an empty portal and a spreadsheet to an accepted invitation, with no command after `serve`."""

import io
import re
from datetime import UTC, datetime, timedelta

from openpyxl import Workbook
from playwright.sync_api import expect

from tests.browser.visitor import Visitor
from tests.mail import smtp_server
from tests.portal import PASSWORD
from tests.system.installation import Installation, eventually

INES, JON = "ines@example.com", "jon@example.com"
SELLERS = [
    ("ines_kites", INES, ["Great"] * 28 + ["Fine", "Okay"]),
    ("jon_strings", JON, ["Great"] * 22 + ["Awful"] * 8),
    ("market_stall", None, ["Fine"] * 5),
]


def spreadsheet():
    """Each seller has a rating every three days until yesterday, each from another buyer."""
    book = Workbook()
    book.active.append(["Seller", "Seller e-mail", "Buyer", "Feedback", "Date", "Comment", "Order no."])
    for seller, address, words in SELLERS:
        for age, word in enumerate(reversed(words)):
            day = datetime.now(UTC).date() - timedelta(days=1 + 3 * age)
            comment = "It never came" if word == "Awful" else "It flies well"
            book.active.append([seller, address, f"{seller[0]}-buyer{age}", word, day, comment, age])
    book.save(file := io.BytesIO())
    return file.getvalue()


def mailed_link(server, address, path):
    """Wait for a mail to the address with a link that has this path in it, and return that link."""

    def find():
        texts = [mail.get_body(["plain"]).get_content() for mail in server.received if mail["To"] == address]
        return re.search(rf"http://\S+{path}\S+", "\n".join(texts))

    return eventually(find)[0]


def fill_passwords(visitor):
    for field in "password1", "password2":
        visitor.page.fill(f"[name={field}]", PASSWORD)


def set_up(owner, link):
    owner.page.goto(link)
    owner.page.get_by_label("Name of this portal").fill("Kite Trust")
    owner.page.fill("[name=username]", "kai")
    fill_passwords(owner)
    owner.inspect("first-admin", strict=True)
    owner.press("Continue")
    owner.page.get_by_label("What is your marketplace or forum called?").fill("Kite Market")
    owner.inspect("new-community", strict=True)
    owner.press("Continue")


def import_as_invited(owner):
    page = owner.page
    owner.upload("ratings.xlsx", spreadsheet())
    owner.answer("who was rated", re.compile("^Seller (?!e-mail)"))
    owner.reach("is the rating")
    expect(page.locator("label", has_text="Feedback")).to_contain_text("Okay · Fine · Great")
    expect(page.locator("label", has_text="Date")).not_to_contain_text("00:00")
    owner.inspect("import-column", strict=True)
    owner.answer("is the rating", "Feedback")
    owner.answer("when")
    owner.answer("e-mail address", "Seller e-mail")
    for question in "who gave", "comment", "anything else", "How do people rate?":
        owner.answer(question)
    owner.reach("What do these ratings mean?")
    for word, meaning in {"Great": "Good", "Fine": "Good", "Okay": "Neutral", "Awful": "Bad"}.items():
        page.get_by_role("group", name=f"Is “{word}” good, neutral or bad?").get_by_label(meaning).check()
    owner.inspect("import-values", strict=True)
    owner.press("Continue")
    expect(page.locator("#without-address")).to_contain_text("5 rows have no e-mail address")
    page.get_by_role("radio", name="Not yet: invite them").check()
    owner.inspect("import-consent", strict=True)
    owner.press("Import")


def sign_up_and_accept(ines, server):
    ines.page.goto(mailed_link(server, INES, "/invitation"))
    ines.follow("Sign up to see them")
    ines.page.fill("[name=username]", "ines")
    fill_passwords(ines)
    expect(ines.page.locator("main")).not_to_contain_text("terms")
    ines.press("Sign up")
    ines.page.goto(mailed_link(server, INES, "/confirm-email/"))
    ines.page.locator("main").get_by_role("button").first.click()
    expect(ines.page.get_by_text("It flies well").first).to_be_visible()
    ines.press("Accept and share")
    expect(ines.page.locator("[data-community=kite-market]")).to_contain_text("30 ratings")


def test_from_an_empty_portal_and_a_spreadsheet_to_an_accepted_invitation(chromium, tmp_path):
    with smtp_server() as server, Installation(tmp_path, "", "") as site:
        site.env["ORAS_EMAIL_URL"] = f"smtp://127.0.0.1:{server.port}"
        log = site.serve().log
        owner, ines = Visitor(chromium, site.url), Visitor(chromium, site.url)
        for visitor in owner, ines:
            site.callback(visitor.page.context.close)
        page = owner.page

        set_up(owner, re.search(rf"{site.url}/\S+", log.read_text())[0])
        import_as_invited(owner)
        expect(page.get_by_text("60 ratings are imported. 5 rows were not.")).to_be_visible(timeout=90_000)
        expect(page.locator("#attention li")).to_have_count(1)
        expect(page.locator("#attention li")).to_contain_text(re.compile("jon_strings.*Poor", re.S))
        expect(page.locator("#members h2")).to_have_text("2 members")
        owner.inspect("overview-first", strict=True)

        assert server.received == []
        owner.follow("Invite them")
        owner.press("Send the invitations")
        sign_up_and_accept(ines, server)
        mailed_link(server, JON, "/invitation")
        invitations = [mail["To"] for mail in server.received if "Kite Market invites" in mail["Subject"]]
        assert sorted(invitations) == [INES, JON]

        owner.follow("Overview")
        counts = page.locator("#invitation-counts")
        expect(counts).to_contain_text("Sent, no answer yet1 Accepted1 Declined0")
        expect(counts).to_contain_text("claimed their account1 of 2")
        page.set_viewport_size({"width": 390, "height": 900})
        assert len({each.bounding_box()["height"] for each in counts.locator("dd").all()}) == 1  # None wraps.

        owner.look_up(INES)
        expect(page.locator("main")).to_contain_text("Kite Market")
        owner.expects_refusal = True
        owner.look_up(JON)
        owner.reach("Nobody shares a reputation under that name")
        assert owner.errors + ines.errors == []
        assert "Traceback" not in log.read_text()
