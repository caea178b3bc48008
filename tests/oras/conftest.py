import io
from functools import cache

import pytest
from django.test import Client
from django.urls import reverse
from joserfc.jwk import RSAKey
from PIL import Image

from aggregation.models import Certificate, Dispute, ProofRequest, SavedQuery, Statement, Vouch
from aggregation.pages.ratee import invitations
from aggregation.pages.ratee.unclaimed import path_for
from aggregation.pages.tokens import seal
from aggregation.proof import vouching
from communities.consent.invitations import mark_sent
from communities.models import Account, Address, Feedback, Upload
from oras.mail.unsubscribing import url_for_user
from oras.models import ApiKey, Site
from oras.sites.grants import allow
from oras.users.first_admin import new_link_path
from tests.invitations import importer, invitation_to
from tests.oras.routes import SIGNED_IN
from tests.oras.sites.marketplace import add_site
from tests.oras.users import configure
from tests.portal import ALEX, add_community, record, sign_up, store

_one_rsa_key = cache(RSAKey.generate_key)


@pytest.fixture(autouse=True)
def reuse_rsa_key(monkeypatch):
    """Generating and checking one takes longer than most tests."""
    monkeypatch.setattr(RSAKey, "generate_key", _one_rsa_key)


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
def url_of(bazaar, alex, clients, tmp_path):
    store(bazaar, record(comment="True"), record(ratee="bo@example.com"))
    add_community("etsy", url="http://127.0.0.1:9", adapter="etsy")
    alex.post("/me/public/", {"handle": "alex", "shows_activity": "on", "shows_comments": "on"})
    alex.post("/me/certificates/", {"subject": ALEX, "preset": "balanced", "days": 1})
    for ratee in alex.ratee, sign_up("bo", "bo@example.com").ratee:
        vouching.state(ratee, "True")
    vouching.vouch(alex.ratee, Statement.objects.last(), "test")
    ProofRequest.objects.create(link="take_back_approval", answer="approved", ratee=alex.ratee)
    site = Site.objects.get(pk=add_site("Other", "--community", "bazaar")["client_id"])
    rows = {
        "change_site_access": allow(site, alex.user),
        "own_feedback disown accept_account manage_member": Account.objects.get(email=ALEX),
        "certificate revoke_certificate": Certificate.objects.get(),
        "vouch remove_statement": Statement.objects.first(),
        "take_back_vouch": Vouch.objects.get(),
        "change_saved_query": SavedQuery.objects.create(owner=alex.user, name="Mine", query={}),
        "remove_suggestion": alex.user.community_suggestions.create(name="Mine", key="mine"),
        "revoke_api_key": alex.user.api_keys.get(),
        "dispute_rating report_text report_public_text": (
            rating := Feedback.objects.get(account__email=ALEX)
        ),
        "decide_dispute": Dispute.objects.create(
            kind="rating", account=rating.account, reference=rating.external_id
        ),
        "proof_request": ProofRequest.objects.create(link="answer_request"),
        "upload": Upload.objects.create(community=bazaar),
    }
    keys = {name: row.pk for names, row in rows.items() for name in names.split()}

    store(bazaar, record(ratee="other@example.com"))
    mailed = {"unclaimed_accounts": path_for(Address.objects.get(verified=False))}
    Image.new("RGB", (1, 1)).save(logo := io.BytesIO(), "PNG")
    configure(logo=logo.getvalue(), logo_version="1")
    mailed["first_admin"] = new_link_path()
    importer(tmp_path)([f"a1,{ALEX},positive,2024-01-01"], slug="other")
    keys["own_invitation"] = (invitation := invitation_to(ALEX)).pk
    mark_sent(invitation)
    mailed["invitation"] = invitations.path_for(invitation)
    mailed["invited_sign_up"] = mailed["invitation"] + "sign-up/"
    mailed["unsubscribe"] = url_for_user(alex.user)

    def url_of(name, arguments):
        if name in mailed:
            return mailed[name]
        values = {"token": seal(ALEX), "slug": "etsy" if name == "link" else "bazaar", "handle": "alex"}
        values |= {"action": "resume", "pk": keys.get(name), "key": "x", "uidb36": "x", "link": name}
        values["client_id"] = site.pk
        values["kind"] = "comment" if name.startswith("report_") else "overall"
        return reverse(name, kwargs={argument: values[argument] for argument in arguments})

    return url_of
