from pathlib import Path

from playwright.sync_api import expect


def test_the_demos_invented_members_are_owed_no_mail(demo):
    waiting = demo.sql(
        "SELECT email FROM communities_unannouncedaccount JOIN communities_account ON id = account_id"
        " WHERE email LIKE 'regular-%'"
    )
    assert waiting == []


def test_the_demo_opens_an_owners_overview_in_one_click(visit):
    owner = visit()
    owner.page.goto("/")
    owner.follow("See who needs attention")
    first = owner.page.locator("#attention li").first
    expect(first).to_contain_text("turned@example.com")
    expect(first).to_contain_text("reviewers complained")
    expect(owner.page.locator("#attention li")).to_contain_text(["turned", "more than usual", "may be fake"])
    owner.inspect("overview", strict=True)

    first.get_by_role("link").click()
    expect(owner.page.locator("#verdict")).to_contain_text("Poor")
    expect(owner.page.locator("#months circle").last).to_be_visible()
    owner.inspect("overview-member", strict=True)

    owner.follow("Overview")
    owner.page.get_by_label("Id, name or address").fill("turned")
    owner.press("Search")
    expect(owner.page.locator("#members h2")).to_have_text("1 member")
    with owner.page.expect_download() as download:
        owner.follow("Download as CSV")
    assert len(Path(download.value.path()).read_text().splitlines()) == 2

    owner.follow("How well does this list work?")
    expect(owner.page.locator("p#attention")).to_contain_text("% of the complaints", timeout=90_000)
