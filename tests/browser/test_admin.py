from playwright.sync_api import expect

from tests.browser.visitor import Visitor
from tests.portal import PASSWORD
from tests.system.installation import Installation, eventually

FILE = """Invented export

Seller;Buyer;Stars;Date;Price
maker@example.com;ann;4 stars;13/01/2026;1.234,50 €
maker@example.com;ben;superb;14/01/2026;20,00 €
maker@example.com;cas;5;yesterday;20,00 €
"""


def test_an_admin_adds_a_community_imports_a_file_and_maps_a_value(visit):
    admin = visit("admin")
    page = admin.page
    admin.follow("Communities")
    admin.inspect("communities")
    page.goto("/admin/communities/community/add/")
    for field, text in {"name": "Invented Fair", "slug": "fair", "scale": "stars"}.items():
        page.fill(f"[name={field}]", text)
    admin.inspect("admin-add")
    admin.press("Save")
    admin.inspect("admin-communities")
    page.get_by_role("row", name="Example Forum").get_by_role("checkbox").check()
    page.select_option("[name=action]", "pull_now")
    page.click("[name=index]")
    expect(page.get_by_text("A sync of Example Forum is queued")).to_be_visible()
    admin.follow("Example Bazaar")
    admin.inspect("admin-community")
    admin.follow("overall ratings")
    admin.inspect("admin-table")
    admin.follow("see the effect before saving")
    expect(page.get_by_role("button", name="Preview the effect")).to_be_visible()
    page.goto("/admin/")
    admin.inspect("admin-home")
    admin.follow("Default parameters")
    admin.follow("ORAS weighted average")
    admin.inspect("admin-defaults")

    page.goto("/manage/fair/import/")
    admin.inspect("import")
    admin.upload("fair.csv", FILE.encode("cp1252"))
    for question in "who was rated", "is the rating", "when", "who gave", "comment", "anything else":
        admin.answer(question)
    admin.answer("How do people rate?")
    admin.answer("What do these ratings mean?", "Do not count it")
    page.get_by_role("radio", name="They have all agreed").check()
    admin.press("Import")
    expect(page.get_by_text("2 ratings are imported. 1 row was not.")).to_be_visible(timeout=60_000)
    admin.follow("Health")
    expect(page.get_by_text("1 value to map")).to_be_visible()
    admin.inspect("health")
    page.get_by_role("link", name="Settings", exact=True).click()
    admin.inspect("settings")

    page.goto("/manage/fair/tables/overall/")
    page.fill("[name=outcomes-5-value]", "1")
    admin.press("Preview the effect")
    expect(page.locator("#effect")).to_contain_text("1 would go up")
    admin.inspect("table")
    agent = visit("agent")
    agent.look_up("maker@example.com")
    assert agent.score == 0.75
    admin.press("Save")
    eventually(lambda: agent.page.reload() and agent.score > 0.75)

    manager = visit("manager")
    manager.expects_refusal = True
    assert manager.page.goto("/manage/fair/").status == 403
    manager.inspect("403")


def test_an_empty_portal_guides_its_admin_to_a_first_community(chromium, tmp_path):
    with Installation(tmp_path, "", "", DJANGO_SUPERUSER_PASSWORD=PASSWORD) as site:
        site.migrate()
        site.serve()
        admin = Visitor(chromium, site.url)
        site.callback(admin.page.context.close)
        admin.page.goto("/")
        expect(admin.page.get_by_text("prints a link")).to_be_visible()
        admin.inspect("empty-signed-out")
        site.run("createsuperuser", "--no-input", "--username", "first", "--email", "first@example.com")
        admin.sign_in("first", PASSWORD)
        admin.inspect("empty")
        admin.follow("Add the first community")
        admin.page.fill("[name=name]", "Invented Fair")
        admin.press("Continue")
        admin.follow("Health")
        expect(admin.page.get_by_role("link", name="Import a file")).to_be_visible()
        admin.inspect("health-empty")
        assert admin.errors == []
