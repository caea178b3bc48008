import pytest

from tests.oras.users import configure, make_admin
from tests.portal import form_values

PAGES = {"terms": "/terms/", "privacy_notice": "/privacy/", "contact": "/contact/"}


@pytest.mark.parametrize(("field", "path"), PAGES.items())
def test_an_admin_fills_a_page_in_with_plain_text(client, db, field, path):
    assert "has not written this page yet" in client.get(path).text
    admin, editor = make_admin(), "/admin/oras/portalsettings/1/change/"
    assert editor in admin.get(path).text
    text = "First <script>\r\n\r\n# Who <we> are\r\nWrite to help@example.com"
    admin.post(editor, form_values(admin.get(editor)) | {field: text})
    page = client.get(path).text
    assert "<p>First &lt;script&gt;</p>" in page
    assert "<h2>Who &lt;we&gt; are" in page
    assert '<a href="mailto:help@example.com">' in page
    assert [each for each in PAGES.values() if "First" in client.get(each).text] == [path]


def test_sign_up_asks_nobody_to_accept_terms_that_are_not_written(client, db):
    configure(privacy_notice="Written")
    form = client.get("/accounts/signup/").text.split("<footer")[0]
    assert ("you accept" in form, [path for path in PAGES.values() if path in form]) == (False, ["/privacy/"])


def test_they_are_linked_in_the_footer_and_at_sign_up(client, db):
    configure(**dict.fromkeys(PAGES, "Written"))
    form, footer = client.get("/accounts/signup/").text.split("<footer")
    assert all(f'href="{path}"' in part for path in PAGES.values() for part in (form, footer))
