"""A manager sends invitations. One person signs up and accepts, and another declines."""

import pytest
from allauth.account.models import EmailAddress, EmailConfirmationHMAC
from playwright.sync_api import expect

from aggregation.pages.ratee.invitations import path_for
from tests.invitations import invitation_to
from tests.portal import DAY, PASSWORD, add_community, days_ago, sign_up

INES, JON = "ines@example.com", "jon@example.com"


def add_shop():
    add_community("kites").managers.add(sign_up("kai").user)


def link_to(address):
    return path_for(invitation_to(address))


def verification_of(address):
    return f"/accounts/confirm-email/{EmailConfirmationHMAC(EmailAddress.objects.get(email=address)).key}/"


@pytest.fixture
def invited(demo, tmp_path):
    demo.call(add_shop)
    rows = [
        f"{address.partition('@')[0]}_kites,{address},{'positive' if n else 'negative'},"
        f"{days_ago(90) + 7 * DAY * n:.0f},buyer{n},{'Flies well' if n else 'It came late'}"
        for address in (INES, JON, "lea@example.com")
        for n in range(12)
    ]
    (tmp_path / "kites.csv").write_text("\n".join(["ratee,ratee_email,value,time,rater,comment", *rows]))
    demo.run("import_feedback", "kites", tmp_path / "kites.csv", "--invite")
    yield
    demo.run("community", "remove", "kites", "--yes")


@pytest.mark.usefixtures("invited")
def test_one_accepts_and_one_declines(visit, demo):
    kai, ines, jon = visit(), visit(), visit()
    kai.sign_in("kai", PASSWORD)
    kai.page.goto("/manage/kites/")
    kai.follow("Invite them")
    kai.page.get_by_text("Read the mail").click()
    kai.inspect("invitations-unsent", strict=True)
    kai.press("Send the invitations")
    expect(kai.page.get_by_text("3 invitations are on their way")).to_be_visible()

    ines.page.goto(demo.call(link_to, INES))
    ines.inspect("invitation-mailed", strict=True)
    ines.follow("Sign up to see them")
    ines.inspect("invitation-sign-up", strict=True)
    ines.page.fill("[name=username]", "ines")
    for field in "password1", "password2":
        ines.page.fill(f"[name={field}]", PASSWORD)
    ines.press("Sign up")
    expect(ines.page.get_by_role("heading", name="Check your mail")).to_be_visible()
    ines.inspect("invitation-verify", strict=True)
    ines.page.goto(demo.call(verification_of, INES))
    ines.page.locator("main").get_by_role("button").first.click()
    expect(ines.page.get_by_text("It came late")).to_be_visible()
    ines.inspect("invitation-own", strict=True)
    ines.press("Accept and share")
    expect(ines.page.locator("[data-community=kites]")).to_contain_text("12 ratings")

    jon.page.goto(demo.call(link_to, JON))
    jon.press("Decline and erase")
    expect(jon.page.get_by_text("You have declined")).to_be_visible()

    kai.follow("Invitations")
    expect(kai.page.locator("#invitation-counts")).to_contain_text("Accepted1 Declined1")
    expect(kai.page.get_by_text("ines_kites")).to_be_visible()
    kai.inspect("invitations-answered", strict=True)
