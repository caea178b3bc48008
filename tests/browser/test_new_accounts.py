"""A community attaches accounts to a user, and to someone who has not signed up."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from aggregation.pages.ratee.unclaimed import path_for
from communities.models import Address
from oras.mail.unsubscribing import url_for_user
from tests.portal import PASSWORD, add_community, record, sign_up, store

USER, OUTSIDER = "noor@example.com", "otto@example.com"


def attach():
    """Runs in the portal. Returns the links that would be mailed."""
    store(
        add_community("lamps"),
        *(record(ratee=each, rater=str(n)) for n in range(9) for each in (USER, OUTSIDER)),
    )
    user = sign_up("noor", USER).user
    smears = (record("negative", each, rater=str(n)) for n in range(30) for each in (USER, OUTSIDER))
    store(add_community("junk"), *smears, accepted=False)
    return path_for(Address.objects.get(email=OUTSIDER)), urlsplit(url_for_user(user)).path


@pytest.fixture
def links(demo):
    yield demo.call(attach)
    for slug in "lamps", "junk":
        demo.run("community", "remove", slug, "--yes")


def test_both_get_rid_of_an_account_that_is_not_theirs(visit, links):
    noor, otto = visit(), visit()
    noor.sign_in("noor", PASSWORD)
    noor.follow("My reputation")
    expect(noor.page.get_by_text("1 new account waits for your answer")).to_be_visible()
    noor.inspect("pending-account", strict=True)
    noor.page.locator("[data-community=junk]").get_by_role("link", name="This is not me").click()
    expect(noor.page.get_by_text("this leaves no mark")).to_be_visible()
    noor.inspect("disown-pending", strict=True)
    noor.press("Disown it")
    expect(noor.page.locator("main")).to_contain_text("From 9 ratings")
    noor.follow("Delete my account")
    noor.inspect("delete", strict=True)

    otto.page.goto(links[0])
    expect(otto.page.locator("main")).to_contain_text("From 39 ratings")
    otto.inspect("unclaimed", strict=True)
    otto.page.get_by_role("button", name="This is not me").last.click()
    expect(otto.page.locator("main")).to_contain_text("From 9 ratings")
    otto.press("Withdraw from every community")
    expect(otto.page.get_by_text("Your ratings are erased")).to_be_visible()

    otto.page.goto(links[1])
    otto.inspect("unsubscribe", strict=True)
    otto.press("Unsubscribe")
    expect(otto.page.get_by_role("heading", name="You are unsubscribed")).to_be_visible()
