"""The export's promise to hold everything. tests/communities/consent/test_withdrawal.py has its feedback."""

import json

from django.apps import apps

from communities.models import Account, Ratee
from oras.models import Site, User
from oras.sites.grants import allow, end_access
from tests.oras.sites.marketplace import add_site
from tests.portal import record, sign_up, store

EXPORTED = """
    CommunitySuggestion EmailAddress Authenticator Token ApiKey AuditEntry SiteGrant EndedGrant
    Ratee Account Consent Hold Feedback SetAside EarlierVersion Import PendingAccount Invitation MemberVerdict
    LookUpLog Certificate PublicProfile ProofRequest Statement Vouch Dispute SavedQuery Unlisted
"""
NOT_EXPORTED = {
    "Address": "the same addresses as EmailAddress",
    "Pack Standing": "derived from the feedback",
    "UsedHandle Usage": "only a hash, or a count for a rate limit",
    "Notification QueuedMail": "on its way to the user",
    "UnannouncedAccount": "about someone who has no user",
    "Client": "no client has an owner here",
    "Upload LogEntry HistoricalCommunity HistoricalDealSize HistoricalOutcome HistoricalModelDefaults": (
        "an admin's or manager's work, which the exported audit entries and imports describe"
    ),
}


def test_every_table_that_refers_to_a_person_is_exported_or_known_not_to_be():
    about_people = {
        model.__name__
        for model in apps.get_models()
        if any(field.related_model in (User, Ratee, Account) for field in model._meta.fields)
    }
    assert about_people == {*EXPORTED.split(), *" ".join(NOT_EXPORTED).split()}


def test_it_has_what_is_stored_for_each_site_and_nothing_of_other_users(alex, bazaar):
    store(bazaar, record())
    shop, gone = (
        Site.objects.get(pk=add_site(name, "--webhook", "https://shop.example/hook")["client_id"])
        for name in ("Shop", "Gone")
    )
    allow(shop, alex.user)
    for client in alex, sign_up("bo"):
        end_access(allow(gone, client.user))

    data = json.loads(alex.get("/me/export.json").getvalue())
    [grant], [ended], [webhook] = data["sites"], data["sites_ended"], data["site_webhooks"]
    assert (grant["name"], grant["sub"], grant["communities"]) == ("Shop", shop.sub(alex.user), ["bazaar"])
    assert (grant["announced"]["score"], grant["covers"]) == (1, [data["accounts"][0]["id"]])
    assert (ended["name"], ended["reason"], ended["communities"]) == ("Gone", "user", ["bazaar"])
    assert (webhook["name"], webhook["event"]) == ("Gone", "access.ended")
