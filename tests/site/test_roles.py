"""Every route against every role. A route that is in no list below fails the first test."""

import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from aggregation import vouching
from aggregation.models import Certificate, Profile, Statement, Vouch
from aggregation.pages.tokens import seal
from communities.models import Account, Upload
from oras.middleware import POLICY
from oras.models import ApiKey
from tests.portal import ALEX, add_community, record, sign_up, store

ROLES = {"stranger", "agent", "ratee", "manager", "other manager", "admin"}
SIGNED_IN = ROLES - {"stranger"}
ACCESS = [
    (
        ROLES,
        """home healthz readyz jwks check_certificate certificate public_profile badge
        schema api_docs api_models api_check_certificate
        account_login account_logout account_signup account_inactive account_email_verification_sent
        account_reset_password account_reset_password_done account_reset_password_from_key
        account_reset_password_from_key_done""",
    ),
    (
        SIGNED_IN,
        """find result compare feedback suggest community vouch ranking profiles api_keys managed
        api_reputation api_batch api_history
        dashboard own_look_ups consent_record own_public_profile own_certificates own_statements
        link link_callback change_sharing export export_csv delete_account
        account_email account_confirm_email account_change_password account_set_password
        account_reauthenticate account_confirm_login_code
        account_request_reauthentication_code account_confirm_reauthentication_code""",
    ),
    (
        {"ratee"},  # These are about the ratee's own things, so even an admin is kept out.
        """own_feedback disown withdraw revoke_certificate remove_statement take_back_vouch
        change_profile revoke_api_key""",
    ),
    ({"manager", "admin"}, "manage manage_pull manage_settings manage_table manage_import upload"),
    (set(), "metrics"),  # It has a token of its own.
]
ALLOWED = {name: roles for roles, names in ACCESS for name in names.split()}


def routes(patterns=None, namespace=""):
    """Each route's name, and the names of its arguments."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, f"{each.namespace}:" if each.namespace else namespace)
        else:
            regex = each.pattern.regex
            yield namespace + (each.name or ""), tuple(regex.groupindex) or ("unnamed",) * regex.groups


ROUTES = sorted(set(routes()))
OURS = [route for route in ROUTES if not route[0].startswith("admin:")]


@pytest.fixture
def clients(bazaar, alex, settings):
    settings.ORAS_METRICS_TOKEN = "for-prometheus"
    clients = {role: sign_up(role.replace(" ", "-")) for role in SIGNED_IN - {"ratee"}} | {"ratee": alex}
    clients["admin"].user.is_staff = clients["admin"].user.is_superuser = True
    clients["admin"].user.save()
    bazaar.managers.add(clients["manager"].user)
    add_community("other").managers.add(clients["other manager"].user)
    for client in clients.values():
        client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {ApiKey.issue(client.user)}"
    return clients | {"stranger": Client()}


@pytest.fixture
def url_of(bazaar, alex, clients):
    store(bazaar, record(), record(ratee="bo@example.com"))
    add_community("etsy", url="http://127.0.0.1:9", adapter="etsy")
    alex.post("/me/public/", {"handle": "alex"})
    alex.post("/me/certificates/", {"subject": ALEX, "preset": "balanced", "days": 1})
    for ratee in alex.ratee, sign_up("bo", "bo@example.com").ratee:
        vouching.state(ratee, "True")
    vouching.vouch(alex.ratee, Statement.objects.last(), "test")
    rows = {
        "own_feedback disown": Account.objects.get(email=ALEX),
        "certificate revoke_certificate": Certificate.objects.get(),
        "vouch remove_statement": Statement.objects.first(),
        "take_back_vouch": Vouch.objects.get(),
        "change_profile": Profile.objects.create(owner=alex.user, name="Mine", query={}),
        "revoke_api_key": alex.user.api_keys.get(),
        "upload": Upload.objects.create(community=bazaar),
    }
    keys = {name: row.pk for names, row in rows.items() for name in names.split()}

    def url_of(name, arguments):
        values = {"token": seal(ALEX), "slug": "etsy" if name == "link" else "bazaar", "handle": "alex"}
        values |= {"action": "resume", "kind": "overall", "pk": keys.get(name), "key": "x", "uidb36": "x"}
        return reverse(name, kwargs={argument: values[argument] for argument in arguments})

    return url_of


def gets_in(client, url):
    """By any method. Each attempt is rolled back, so that none takes away what another needs."""
    outcomes = []
    for send in client.get, client.post:
        cookies = client.cookies.output()
        with transaction.atomic():
            reply = send(url)
            transaction.set_rollback(True)
        client.cookies.load(cookies.replace("Set-Cookie:", ""))
        assert reply["Content-Security-Policy"] == POLICY
        if reply.status_code != 405:
            to_sign_in = re.match(r"/(accounts|admin)/login/", reply.get("Location", ""))
            outcomes.append(reply.status_code not in (401, 403, 404) and not to_sign_in)
    return any(outcomes)


def test_every_route_has_a_rule():
    assert {name for name, _ in OURS} == ALLOWED.keys()


@pytest.mark.parametrize(("name", "arguments"), OURS, ids=[name for name, _ in OURS])
def test_a_route_lets_in_exactly_its_roles(clients, url_of, name, arguments):
    url = url_of(name, arguments)
    assert {role for role, client in clients.items() if gets_in(client, url)} == ALLOWED[name]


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
