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
    page.set_input_files(
        "[name=file]", {"name": "reviews.csv.gz", "mimeType": "", "buffer": gzip.compress(EXPORT)}
    )
    manager.press("Upload and preview")
    page.fill("[name=ratee]", "newcomer")
    page.fill("[name=exported_on]", "2024-06-30")
    manager.press("Preview again")
    manager.inspect("upload-preview")
    page.check("[name=consent]")
    manager.press("Import")
    expect(page.locator("#report")).to_contain_text("2 added, 1 set aside, 1 left out", timeout=90_000)
    manager.inspect("upload-report")

    manager.follow("See all imports")
    page.locator("#imports summary").first.click()
    manager.inspect("imports")
    page.locator("[name=undo]").first.click()
    expect(page.locator("body")).to_contain_text("2 removed")


def test_a_manager_chooses_between_two_ratings(visit):
    manager = visit("manager")
    page, export = manager.page, b"seller,buyer_rating,seller_rating,date\nstall,1,5,2024-03-25\n"
    page.goto("/manage/crafts/import/")
    page.set_input_files("[name=file]", {"name": "deals.csv", "mimeType": "", "buffer": export})
    manager.press("Upload and preview")
    expect(page.locator(".note.warning")).to_contain_text("'seller_rating' (#3), with '5'")
    manager.inspect("upload-unclear")
    page.select_option("[name=column2]", "value")
    page.check("[name=consent]")
    manager.press("Check it and store nothing")
    expect(page.locator("#report")).to_contain_text("value = 'seller_rating'", timeout=90_000)
