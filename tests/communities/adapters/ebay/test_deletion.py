"""eBay's account deletion notices, and what its licence keeps out of public."""

import base64
import hashlib
import json
import re
import time

import jwt
import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from aggregation.models import Certificate, CommunityPass
from aggregation.passes import finish_pass
from communities.consent import decisions
from communities.pull import pull_now
from tests.communities.adapters.standins.ebay import Ebay
from tests.communities.adapters.standins.server import Answer
from tests.portal import ALEX, add_community, record, score, sign_up, store

URL = "/ebay/auctions/account-deletion/"


@pytest.fixture
def ebay(alex):
    """Alex is u-1, named ann, and has rated u-2."""
    with Ebay() as ebay:
        community = add_community(
            "auctions", url=ebay.url, token=ebay.token, adapter="ebay", options=ebay.options
        )
        for user_id, name, client in ("u-1", "ann", alex), ("u-2", "bo", sign_up("bo")):
            ebay.add_user(user_id, name)
            decisions.link(client.ratee, community, community.connect().identify(ebay.sign_in(user_id), ""))
        ebay.rate("u-1", 1, "NEGATIVE")
        for number, rater in enumerate(["ann", "u-1", "cy"], 2):
            ebay.rate(
                "u-2", number, providerUserDetail={"userId": rater}, feedbackComment={"commentText": rater}
            )
        pull_now(community)
        ebay.community = community
        ebay.requests.clear()
        yield ebay


def notice(user_id="u-1", username="ann", **style):
    data = {"username": username, "userId": user_id, "eiasToken": "é"}
    body = {"metadata": {"topic": "MARKETPLACE_ACCOUNT_DELETION"}, "notification": {"data": data}}
    return json.dumps(body, **style).encode()


def send(body, signature):
    client = Client(enforce_csrf_checks=True)
    return client.post(URL, body, "application/json", headers={"X-EBAY-SIGNATURE": signature}).status_code


def comments(ebay):
    return sorted(ebay.community.feedback.filter(account__member_id="u-2").values_list("comment", flat=True))


def test_the_challenge_is_answered_for_what_the_health_page_says_to_register(ebay, admin_client, client):
    shown = admin_client.get("/manage/auctions/").context["deletion"]
    assert re.fullmatch(r"[A-Za-z0-9_-]{32,80}", shown["token"])
    expected = hashlib.sha256(f"c0de{shown['token']}http://testserver{URL}".encode()).hexdigest()
    assert client.get(shown["endpoint"], {"challenge_code": "c0de"}).json() == {"challengeResponse": expected}


@pytest.mark.parametrize(
    "signed", [{}, {"separators": (",", ":"), "ensure_ascii": False}], ids=["raw", "compact"]
)
def test_a_notice_erases_the_person_as_ratee_and_as_rater_for_good(ebay, signed):
    assert [send(notice(), ebay.signature(notice(**signed))) for _ in range(2)] == [204, 204]
    assert len(ebay.requests) == 2  # One token and one key.
    pull_now(ebay.community, full=True)
    assert (score(), score("auctions:u-2").count, comments(ebay)) == (None, 3, ["", "", "cy"])


def test_a_notice_about_a_stranger_stores_nothing(ebay):
    body = notice("u-9", "di")
    assert (send(body, ebay.signature(body)), ebay.community.holds.count()) == (204, 0)


def test_a_notice_about_a_stranger_reads_no_rating_and_a_later_rater_is_still_found(ebay):
    body = notice("u-9", "di")
    send(body, ebay.signature(body))
    with CaptureQueriesContext(connection) as queries:
        assert send(body, ebay.signature(body)) == 204
    assert [query for query in queries if '"communities_feedback"' in query["sql"]] == []

    ebay.rate("u-2", 9, providerUserDetail={"userId": "di"}, feedbackComment={"commentText": "di"})
    pull_now(ebay.community, full=True)
    assert "di" in comments(ebay)
    send(body, ebay.signature(body))
    assert comments(ebay) == ["", "ann", "cy", "u-1"]


def test_nothing_but_ebays_signature_erases(ebay):
    body = notice()
    odd = [[], {"kid": 5, "signature": ""}, {"kid": "a"}]
    signatures = [
        *(ebay.signature(notice("u-2")), Ebay().signature(body), "", "not base64"),
        *(ebay.signature(body, kid) for kid in ("unknown", "unknown", "../../identity")),
        *(base64.b64encode(json.dumps(each).encode()).decode() for each in odd),
    ]
    assert {send(body, each) for each in signatures} == {412}
    assert (send(b"{", ebay.signature(b"{")), score().count, len(ebay.requests)) == (400, 1, 3)


def test_made_up_keys_cost_few_requests_and_do_not_lock_the_real_one_out(ebay):
    stranger = notice("u-9", "di")
    send(stranger, ebay.signature(stranger))
    statuses = [send(stranger, ebay.signature(stranger, f"key-{n}")) for n in range(25)]
    assert (statuses[-1], len(ebay.requests)) == (503, 21)
    assert (send(notice(), ebay.signature(notice())), score()) == (204, None)


def test_ebay_is_asked_to_send_a_notice_again_when_its_key_cannot_be_fetched(ebay):
    ebay.answer = lambda request: Answer(status=500)
    assert (send(notice(), ebay.signature(notice())), score().count) == (503, 1)


def test_an_estimated_time_stays_as_it_was_first_stored(ebay, monkeypatch):
    ebay.rate("u-1", 9, feedbackEnteredDate=None, feedbackEnteredPeriod={"value": 30, "unit": "DAY"})
    assert pull_now(ebay.community).tally.added == 1
    later = time.time() + 5 * 86_400
    monkeypatch.setattr(time, "time", lambda: later)
    assert [pull_now(ebay.community, full=True).tally.changed for _ in range(2)] == [0, 0]
    assert sum(request.path.endswith("/token") for request in ebay.requests) == 2  # Once for each account.


def test_ebay_is_left_out_of_certificates_profiles_and_fits_and_they_say_so(ebay, alex, bazaar):
    store(bazaar, record())
    finish_pass(ebay.community.pk)
    assert CommunityPass.objects.get(pk=ebay.community.pk).fitted is None
    assert (score().covers, score().withheld) == (["auctions", "bazaar"], [])
    alex.post("/me/public/", {"handle": "alex"})
    link = alex.post("/me/certificates/", {"subject": ALEX, "preset": "balanced", "days": 1}).url
    result = jwt.decode(Certificate.objects.get().token, options={"verify_signature": False})["result"]
    assert (result["score"], result["count"], result["withheld"]) == (1, 1, ["auctions"])
    for page in "/p/alex/", link:
        assert "Auctions is left out" in Client().get(page).text
    decisions.withdraw(alex.ratee, ebay.community)
    assert Client().get(link).context["check"].valid
