"""A manager uploads an export, sets an option, imports it and undoes the import."""

import gzip

from playwright.sync_api import expect

EXPORT = b"""Review Username,Review Stars,Posted,Review Content,Status
Ula,5,2 days ago,Sturdy mug,published
Brom,4.5,3 weeks ago,Came a day late,published
Zed,1,1 month ago,Buy pills,spam
Dov,,1 year ago,No stars given,published
"""


def test_a_manager_imports_a_file_and_undoes_it(visit):
    manager = visit("manager")
    page = manager.page
    page.goto("/manage/crafts/import/")
    manager.upload("reviews.csv.gz", gzip.compress(EXPORT))
    page.get_by_role("radio", name="about one member").check()
    page.fill("[name=member]", "newcomer")
    manager.inspect("import-one-member", strict=True)
    manager.press("Continue")
    for question in "is the rating", "when", "e-mail address", "who gave", "comment", "anything else":
        manager.answer(question)
    manager.reach("needs one more answer")
    page.fill("[name=exported_on]", "2024-06-30")
    manager.inspect("import-export-day", strict=True)
    manager.press("Continue")
    manager.reach("agreed")
    page.get_by_role("radio", name="They have all agreed").check()
    manager.press("Import")
    page.get_by_role("link", name="Read the import's report").click(timeout=90_000)
    expect(page.locator("#report")).to_contain_text("2 added, 1 rejected, 1 left out")
    manager.inspect("import-report", strict=True)

    manager.follow("See all imports")
    page.locator("#imports summary").first.click()
    manager.inspect("imports")
    page.locator("[name=undo]").first.click()
    expect(page.locator("body")).to_contain_text("2 removed")


def test_a_manager_without_scripts_chooses_between_two_ratings(visit):
    manager = visit("manager", java_script_enabled=False)
    page = manager.page
    page.goto("/manage/crafts/import/")
    manager.upload("deals.csv", b"seller,buyer_rating,seller_rating,date\nstall,1,5,2024-03-25\n")
    manager.answer("who was rated")
    expect(page.locator("label", has_text="Could fit")).to_contain_text(["buyer_rating", "seller_rating"])
    manager.answer("is the rating", "seller_rating")
    for question in "when", "e-mail address", "who gave", "comment", "anything else":
        manager.answer(question)
    manager.reach("agreed")
    page.get_by_role("radio", name="They have all agreed").check()
    manager.press("Check it and store nothing")
    expect(page.locator("#report")).to_contain_text("value = 'seller_rating'", timeout=90_000)
