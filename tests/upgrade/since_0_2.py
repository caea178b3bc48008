"""What release 0.2.0 added to a kept portal, and the check that each of those things still works.

That is sites with live tokens, two-factor sign-in, disputes, proof requests, and imports that can be undone.
"""

import tempfile
from datetime import timedelta
from pathlib import Path

from allauth.idp.oidc.models import Token
from django.contrib.auth.hashers import make_password
from django.test import Client
from django.test.utils import setup_test_environment
from django.utils import timezone

from aggregation.disputes.deciding import decide
from aggregation.disputes.opening import open_dispute
from aggregation.models import Dispute, PendingScrub, ProofRequest, PullKey, Unlisted
from aggregation.passes import finish_pass
from aggregation.proof import requests
from communities.consent import decisions
from communities.db import keys
from communities.models import Account, Community, Import
from communities.models.state import Budget
from oras.mail.notifications import notify
from oras.mail.outbox import queue_mail
from oras.models import CommunityWatch, Delivery, QueuedMail, Site, User
from oras.sites.webhooks import queue_delivery
from tests.oras.sites.marketplace import Shop, ask
from tests.oras.users import activate_totp, is_signed_in, sign_in, totp_code
from tests.portal import PASSWORD, PLAIN, add_community, page_of, record, run, score, sign_up, store

SELLER, CLOSED, HIDING = "seller@example.com", "closed@example.com", "hiding@example.com"
FIRST = f"""id,ratee,rater,value,time,comment
a1,{SELLER},b1,5,2023-01-02T10:00:00Z,Fine
a2,{SELLER},b2,4,2023-01-03T10:00:00Z,
a3,{SELLER},b3,1,2023-01-04T10:00:00Z,An insult
a4,{SELLER},b4,2,2023-01-05T10:00:00Z,A slur
a5,{CLOSED},b5,3,2023-01-06T10:00:00Z,
"""
# It repeats one rating, corrects one and adds one. It retracts an account's only rating, which closes it.
SECOND = f"""id,ratee,rater,value,time,comment,retracted
a1,{SELLER},b1,5,2023-01-02T10:00:00Z,Fine,
a2,{SELLER},b2,3,2023-01-03T10:00:00Z,,
a6,{SELLER},b6,5,2023-02-01T10:00:00Z,,
a5,{CLOSED},,,,,true
"""
# It has no ids. It is imported twice with different date orders, so the second import replaces the first.
THIRD = "ratee,rater,value,time\ndated,b7,4,03/04/2023\ndated,b8,2,05/06/2023\n"
APRIL_3, JUNE_5, MARCH_4, MAY_6 = 1_680_480_000, 1_685_923_200, 1_677_888_000, 1_683_331_200


def fill():
    """Returns what `verify` is to find."""
    setup_test_environment()
    stalls = add_community("stalls", "stars")
    imports = [
        _import(FIRST),
        _import(SECOND),
        _import(THIRD, "--date-order=mdy"),
        _import(THIRD, "--date-order=dmy"),
    ]
    seller, admin = sign_up("seller", SELLER), User.objects.get(username="admin")
    account = Account.objects.get(community=stalls, ratee=seller.ratee)
    for value, kind, decision in ("1", "rating", "left_out"), ("2", "comment", "hidden"), ("3", "rating", ""):
        reference = account.feedback.get(value=value).external_id
        dispute = Dispute(kind=kind, account=account, reference=reference, complaint="It is untrue.")
        open_dispute(seller.user, dispute)
        if decision:
            decide(admin, dispute, decision, "The order was checked.")
    finish_pass(stalls.pk)

    store(closing := add_community("closing"), record(ratee=SELLER))
    decisions.withdraw(seller.ratee, closing)
    run("community", "remove", "closing", "--yes")

    store(stalls, record("5", HIDING))
    Unlisted.objects.create(ratee=sign_up("hiding", HIDING).ratee)
    request = ProofRequest.objects.create(words="An invented bicycle", amount=80)
    requests.approve(request.link, seller.ratee.pk)

    sites = []
    for name, options in ("Shop", ["--webhook", "http://127.0.0.1:9/hook", "--allow-private"]), ("Fair", []):
        shop = Shop(name, *options)
        sub = ask(shop.connect(seller)).json()["ratee"]
        sites.append({"credentials": shop.credentials, "tokens": shop.tokens, "sub": sub})
    Token.objects.exclude(expires_at=None).update(expires_at=timezone.now() + timedelta(days=36_500))
    queue_delivery(Site.objects.get(client__name="Shop"), Delivery.Event.CHANGED, sites[0]["sub"])

    sign_up("careful", "careful@example.com")
    secret = activate_totp(careful := sign_in("careful"))
    recovery_code = careful.get("/accounts/2fa/recovery-codes/download/").text.split()[0]

    queue_mail(seller.user, SELLER, "A waiting mail", "It has not been sent yet.")
    notify("negative", [seller.user.pk], "A waiting notification.")
    CommunityWatch.objects.get_or_create(community=stalls)
    PendingScrub.objects.get_or_create(community_id=stalls.pk)
    Budget.objects.create(service="invented")
    return {
        "imports": imports,
        "sites": sites,
        "totp_secret": secret,
        "recovery_code": recovery_code,
        "proof_request": request.pk,
        "pull_key": PullKey.issue(Community.objects.get(slug="pulled")),
    }


def verify(expected):
    """It changes the portal, so call it in a transaction that is rolled back."""
    setup_test_environment()
    _verify_sites(expected["sites"])
    _verify_two_factor(expected)
    _verify_disputes()
    assert score(HIDING) is None
    ProofRequest.objects.update(made_at=timezone.now())
    assert "An invented bicycle" in Client().get(f"/prove/{expected['proof_request']}/").text
    assert PullKey.objects.get().digest == PullKey.digest_of(expected["pull_key"])
    waiting = [keys.decrypt(each.encrypted_message) for each in QueuedMail.objects.all()]
    assert any("It has not been sent yet." in message for message in waiting)
    assert store(add_community("closing"), record(ratee=SELLER), finish=False).no_consent == 1
    _verify_undo(*expected["imports"])


def _verify_sites(sites):
    # Django hashes a password anew at sign-in after an upgrade. The stored tokens must outlast that.
    User.objects.filter(username="seller").update(password=make_password(PASSWORD))
    for site in sites:
        shop = Shop.__new__(Shop)
        shop.id, shop.secret = site["credentials"]["client_id"], site["credentials"]["client_secret"]
        answer = ask(site["tokens"]["access_token"]).json()
        assert (answer["ratee"], answer["count"]) == (site["sub"], 4)
        renewed = shop.token(grant_type="refresh_token", refresh_token=site["tokens"]["refresh_token"])
        assert ask(renewed["access_token"]).json()["ratee"] == site["sub"]
    delivery = Delivery.objects.exclude(due_at=None).get()
    assert delivery.sub == sites[0]["sub"]
    assert keys.decrypt(delivery.site.encrypted_webhook_secret) == sites[0]["credentials"]["webhook_secret"]


def _verify_two_factor(expected):
    for code in totp_code(expected["totp_secret"], 1), expected["recovery_code"]:
        client = sign_in("careful")
        assert not is_signed_in(client)
        client.post("/accounts/2fa/authenticate/", {"code": code})
        assert is_signed_in(client)


def _verify_disputes():
    # The rating of one star is left out. The others have 5, 3, 2 and 5 stars.
    result = score(SELLER, params=PLAIN, model="oras")
    assert (result.count, result.communities[0].excluded["disputed"]) == (4, 1)
    page = sign_in("seller").get(page_of(SELLER, "feedback", "stalls")).text
    assert ("Fine" in page, "A slur" in page, "Disputed" in page) == (True, False, True)


def _verify_undo(first, second, replaced, replacing):
    def held(member):
        ratings = Community.objects.get(slug="stalls").feedback.filter(account__member_id=member)
        return list(ratings.order_by("time").values_list("value", "time"))

    def values(member):
        return [value for value, _ in held(member)]

    Import.objects.update(at=timezone.now())  # An import can be undone for 30 days only.
    assert held("dated") == [("4", APRIL_3), ("2", JUNE_5)]
    run("imports", "undo", "stalls", replacing)
    assert held("dated") == [("4", MARCH_4), ("2", MAY_6)]
    run("imports", "undo", "stalls", replaced)
    assert held("dated") == []

    assert (values(SELLER), values(CLOSED)) == (["5", "3", "1", "2", "5"], [])
    run("imports", "undo", "stalls", second)
    assert (values(SELLER), values(CLOSED)) == (["5", "4", "1", "2"], ["3"])
    run("imports", "undo", "stalls", first)
    assert (values(SELLER), values(CLOSED)) == ([], [])


def _import(text, *options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "ratings.csv")
        path.write_text(text)
        return run("import_feedback", "stalls", path, "--consent-attested", *options, "--json")["import"]
