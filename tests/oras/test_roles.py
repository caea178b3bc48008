"""Every route against every role. A route that is in no list below fails the first test."""

import re

from django.db import transaction
from django.urls import reverse

from aggregation.pages.public.profile import EMBED_POLICY
from oras.web.middleware import POLICY
from tests.oras.routes import OURS, ROLES, ROUTES, SIGNED_IN

ACCESS = [
    (
        ROLES,
        """home healthz readyz check_certificate certificate public_profile badge profile_preview
        embed profile_json make_request proof_request answer_request unsubscribe unclaimed_accounts
        idp:oidc:configuration idp:oidc:jwks idp:oidc:authorization
        invitation invited_sign_up for_owners terms privacy contact logo accent_stylesheet
        schema api_docs api_models api_check_certificate
        account_login account_logout account_signup account_inactive account_email_verification_sent
        account_reset_password account_reset_password_done account_reset_password_from_key
        account_reset_password_from_key_done""",
    ),
    (
        SIGNED_IN,
        """find result compare feedback suggest community vouch ranking saved_queries api_keys managed
        own_sites own_disputes disputes report_text report_public_text report_handle
        api_reputation api_batch api_history
        dashboard own_look_ups consent_record own_public_profile own_certificates own_statements
        change_listing link link_callback change_sharing export export_csv delete_account
        mail_settings mfa_index mfa_activate_totp mfa_generate_recovery_codes mfa_reauthenticate
        mfa_authenticate allow_everywhere suggest_community
        account_email account_confirm_email account_change_password account_set_password
        account_reauthenticate account_confirm_login_code
        account_request_reauthentication_code account_confirm_reauthentication_code""",
    ),
    (
        {"ratee"},  # These are about the ratee's own things, so even an admin is kept out.
        """own_feedback dispute_rating disown withdraw revoke_certificate remove_statement take_back_vouch
        remove_suggestion own_invitation own_qr_code
        accept_account change_saved_query revoke_api_key take_back_approval change_site_access""",
    ),
    (
        {"manager", "admin"},
        "decide_dispute manage manage_pull manage_settings manage_table manage_import upload",
    ),
    (
        {"manager", "admin"},
        "manage_removals manage_health manage_member manage_members_csv manage_invitations site",
    ),
    ({"manager", "other manager", "admin"}, "sites"),
    ({"admin"}, "new_community manage_tools"),
    # These are for a user with a second factor: see test_two_factor.py.
    (set(), "mfa_deactivate_totp mfa_view_recovery_codes mfa_download_recovery_codes"),
    # These take a site's secret or token, or a community's key: see tests/oras/sites/.
    (set(), "api_site_reputation api_pull idp:oidc:userinfo idp:oidc:device_code idp:oidc:logout"),
    (ROLES, "idp:oidc:token idp:oidc:revoke"),  # A request with no secret in it is answered as malformed.
    (set(), "ebay_deletion"),  # Only for eBay communities, and it trusts only eBay's signature.
    (set(), "first_admin"),  # Only for a portal without an admin: see test_first_admin.py.
    (set(), "metrics"),  # It has a token of its own.
]
ALLOWED = {name: roles for roles, names in ACCESS for name in names.split()}


def gets_in(client, url):
    """By any method. Each attempt is rolled back, so that none takes away what another needs."""
    outcomes = []
    for send in client.get, client.post:
        cookies = client.cookies.output()
        with transaction.atomic():
            reply = send(url)
            transaction.set_rollback(True)
        client.cookies.load(cookies.replace("Set-Cookie:", ""))
        framed = url.endswith("/embed/") and send == client.get
        assert reply["Content-Security-Policy"] == (EMBED_POLICY if framed else POLICY)
        if reply.status_code != 405:
            to_sign_in = re.match(r"/(accounts|admin)/login/", reply.get("Location", ""))
            outcomes.append(reply.status_code not in (401, 403, 404) and not to_sign_in)
    return any(outcomes)


def test_every_route_has_a_rule():
    assert {name for name, _ in OURS} == ALLOWED.keys()


def test_every_route_lets_in_exactly_its_roles(clients, url_of):
    found = {
        name: {role for role, client in clients.items() if gets_in(client, url_of(name, arguments))}
        for name, arguments in OURS
    }
    assert found == ALLOWED


def test_the_admin_pages_are_the_admins_alone(clients):
    values = {"app_label": "communities"}
    for name, arguments in ROUTES:
        if name.startswith("admin:") and name not in ("admin:", "admin:logout"):
            url = reverse(name, args=[values.get(argument, 1) for argument in arguments])
            for role in ROLES - {"admin"}:
                reply = clients[role].get(url, follow=True)
                assert reply.status_code == 403 or reply.request["PATH_INFO"] == "/accounts/login/", (
                    name,
                    role,
                )
    assert "Communities" in clients["admin"].get("/admin/").text
