import pytest
from playwright.sync_api import expect

from tests.oras.users import totp_code

pytestmark = pytest.mark.slow


@pytest.fixture
def afterwards_not_required(demo):
    yield
    demo.sql("DELETE FROM oras_portalsettings")
    demo.sql("DELETE FROM mfa_authenticator")


def test_an_admin_requires_two_factors_sets_them_up_and_signs_in(visit, demo, afterwards_not_required):
    admin = visit("admin")
    page = admin.page
    admin.follow("Terms")
    admin.follow("Edit this page")
    page.fill("[name=terms]", "Be fair.\n\n# Complaints\nWrite to help@example.com.")
    page.check("[name=two_factor_required]")
    admin.inspect("portal-settings")
    admin.press("Save")

    expect(page.get_by_text("need two-factor sign-in")).to_be_visible()
    page.fill("[name=password]", demo.password)
    admin.press("Confirm")
    assert (
        page.locator("main img").evaluate("async qr => { await qr.decode(); return qr.naturalWidth }") > 100
    )
    admin.inspect("two-factor-activate")
    secret = page.input_value("#authenticator_secret")
    page.fill("[name=code]", totp_code(secret))
    admin.press("Activate")
    recovery_code = page.input_value("#recovery_codes").split()[0]
    admin.inspect("two-factor-recovery-codes")
    for link in "Two-factor", "Mail", "Terms":
        admin.follow(link)
        admin.inspect(link.lower())
    expect(page.get_by_role("heading", name="Complaints")).to_be_visible()

    for code in totp_code(secret, 1), recovery_code:
        again = visit()
        again.page.goto("/admin/oras/auditentry/")
        again.page.fill("[name=login]", "admin")
        again.page.fill("[name=password]", demo.password)
        again.press("Sign In")
        again.page.fill("[name=code]", "wrong")
        again.press("Sign In")
        expect(again.page.get_by_text("Incorrect code")).to_be_visible()
        again.inspect("two-factor-code")
        again.page.fill("[name=code]", code)
        again.press("Sign In")
        expect(again.page.locator("#result_list")).to_contain_text("Portal settings: Changed")
    again.inspect("audit-log")
