"""Proof requests ("prove it is you"), from the buyer's side and the seller's."""

import re
from datetime import timedelta

import pytest
from django.db.models import F
from django.test import Client

from aggregation import tasks
from aggregation.models import ProofRequest
from aggregation.proof import requests
from tests.aggregation.pages.reading import visible
from tests.portal import ALEX, add_community, days_ago, page_of, record, sign_up, store

WORDS = "The red <b>bicycle</b>, for Kim"
APPROVE = {"approve": ""}


@pytest.fixture(autouse=True)
def rated(alex, bazaar):
    store(bazaar, *(record(rater=str(n), amount=50, time=days_ago(200 - 3 * n)) for n in range(60)))
    store(add_community("forum", "thumbs"), record("up"))


def ask(client, **more):
    """The buyer's own address, and the link for the seller."""
    page = client.post("/prove/", {"words": WORDS} | more, follow=True)
    return page.redirect_chain[0][0], re.search(r">http://testserver(\S+)</pre>", page.text)[1]


def age(**time):
    ProofRequest.objects.update(made_at=F("made_at") - timedelta(**time))


def test_the_buyer_sees_the_verdict_once_the_owner_has_read_and_approved(client, alex):
    own, link = ask(client)
    asked = alex.get(link)
    assert "Waiting" in client.get(own).text
    assert own.split("/")[2] not in link + asked.text
    alex.post(link, APPROVE)
    answer = client.get(own)
    assert "The owner approved this request" in answer.text
    for page in asked, answer:
        assert "red &lt;b&gt;bicycle" in page.text
        assert re.search("Verdict ✓ Good .* From 61 ratings in Bazaar and Forum", visible(page))
        assert "cheat may pass" in page.text
    assert "alex" not in answer.text.lower()


def test_the_verdict_is_for_the_deals_price(client, alex):
    own, link = ask(client, amount=5000)
    alex.post(link, APPROVE)
    assert "Verdict ! Caution" in visible(client.get(own))


def test_neither_address_does_the_others_job(client, alex):
    own, link = ask(client)
    assert client.post(link, APPROVE).url == f"/accounts/login/?next={link}"
    assert "no longer works" in alex.post(f"/me/requests/{own.split('/')[2]}/", APPROVE).text
    assert "No such request" in client.get(f"/prove/{link.split('/')[3]}/").text
    assert "Waiting" in client.get(own).text


def test_a_link_works_once(client, alex, bazaar):
    store(bazaar, record("negative", "bo@example.com"))
    bo, (own, link) = sign_up("bo", "bo@example.com"), ask(client)
    alex.post(link, APPROVE)
    for answer in APPROVE, {"decline": ""}:
        page = bo.post(link, answer)
        assert ("no longer works" in page.text, "bicycle" in page.text) == (True, False)
    assert not requests.approve(link.split("/")[3], bo.ratee.pk)  # As if both had opened it at once.
    bo.post(f"{link}take-back/")
    assert "From 61 ratings" in client.get(own).text


def test_a_link_expires_after_a_day_and_its_page_after_a_week(client, alex):
    (unanswered, late), (answered, early) = ask(client), ask(client)
    age(hours=23)
    alex.post(early, APPROVE)
    age(hours=1)
    assert "no longer works" in alex.post(late, APPROVE).text
    assert "Nobody answered" in client.get(unanswered).text
    tasks.tidy()
    assert "The owner approved" in client.get(answered).text
    age(days=6)
    assert "No such request" in client.get(answered).text
    tasks.tidy()
    assert not ProofRequest.objects.exists()


def test_declining_tells_the_buyer_and_stores_nobody(client, alex):
    own, link = ask(client)
    alex.post(link, {"decline": ""})
    alex.post(link, APPROVE)
    assert "not their deal" in client.get(own).text
    assert ProofRequest.objects.get().ratee is None


def test_someone_who_shares_nothing_cannot_approve_or_use_the_link_up(client):
    own, link = ask(client)
    assert "You share nothing" in sign_up("unverified", ALEX, verified=False).post(link, APPROVE).text
    assert "Waiting" in client.get(own).text


def test_the_link_explains_itself_before_any_sign_in_and_keeps_the_words_from_previews(client):
    own, link = ask(client, amount=123)
    page = Client().get(link)
    assert "A buyer asks to see your reputation" in visible(page)
    assert not [secret for secret in ("bicycle", "123.00", own) if secret in page.text]
    for way_in in "login", "signup":
        assert f'href="/accounts/{way_in}/?next={link}"' in page.text
    assert "no longer works" in Client().get("/me/requests/mistyped/").text


@pytest.mark.parametrize("signed_up", [True, False])
def test_a_newcomer_can_say_that_it_is_their_deal(client, signed_up):
    own, link = ask(client)
    seller, link = (sign_up("newcomer"), link) if signed_up else (Client(), f"{link}?guest")
    assert re.search("red <b>bicycle.* It is my deal, but I have no record here", visible(seller.get(link)))
    assert "The buyer is told" in seller.post(link, {"no_record": ""}, follow=True).text
    page = visible(client.get(own))
    assert "They say that this is their deal" in page
    assert not [word for word in ("not their deal", "Verdict", "newcomer@") if word in page]
    assert ProofRequest.objects.get().ratee is None
    assert "no longer works" in seller.post(link, {"decline": ""}).text


def test_a_guest_cannot_approve_and_someone_with_a_record_cannot_deny_it(client, alex):
    own, link = ask(client)
    assert Client().post(f"{link}?guest", APPROVE).url == f"/accounts/login/?next={link}"
    assert "no record here" not in alex.post(link, {"no_record": ""}).text
    assert "Waiting" in client.get(own).text


def test_a_seller_who_leaves_to_find_their_ratings_is_led_back_while_the_request_is_open(client):
    seller, (_own, link) = sign_up("newcomer"), ask(client)
    assert "A buyer waits" not in seller.get("/me/").text
    seller.get(link)
    assert re.search(f'A buyer waits.*href="{link}"', seller.get("/me/").text)
    age(hours=24)
    assert "A buyer waits" not in seller.get("/me/").text


def test_the_buyers_page_updates_only_while_it_waits_and_can_be_stopped(client, alex):
    def updates(url):
        page = client.get(url).text
        return ["request.js" in page, 'http-equiv="refresh"' in page]

    own, link = ask(client)
    assert (updates(own), updates(f"{own}?stopped")) == ([True, True], [False, False])
    alex.post(link, APPROVE)
    assert updates(own) == [False, False]


@pytest.mark.parametrize("action", ["take-back", "pause", "withdraw"])
def test_the_verdict_goes_when_the_owner_takes_it_back_or_drops_a_community(client, alex, action):
    own, link = ask(client)
    assert f"{link}take-back/" in alex.post(link, APPROVE, follow=True).text
    alex.post(f"{link}take-back/" if action == "take-back" else f"/me/communities/forum/{action}/")
    page = client.get(own).text
    assert ("Nothing is proven" in page, "Bazaar" in page) == (True, False)
    assert "no longer works" in alex.post(link, APPROVE).text


def test_a_request_goes_with_the_user_who_approved_it_and_is_in_their_export(client, alex):
    alex.post(ask(client)[1], APPROVE)
    assert "bicycle" in alex.get("/me/export.json").getvalue().decode()
    alex.user.delete()
    assert not ProofRequest.objects.exists()


def test_a_buyers_page_that_is_passed_on_says_that_it_proves_nothing(client):
    own, _link = ask(client)
    assert client.cookies["oras_request"]["path"] == own
    assert "not made in this browser" not in client.get(own).text
    assert "not made in this browser" in Client().get(own).text


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"words": " "}, "is required"),
        ({"words": "x" * 201}, "at most 200"),
        ({"words": "a\0"}, "Null characters"),
        ({"words": "a", "amount": "nan"}, "Enter a number"),
    ],
)
def test_bad_input_makes_no_request(client, given, cause):
    assert cause in client.post("/prove/", given).text
    assert not ProofRequest.objects.exists()


def test_one_ip_address_makes_twenty_links_an_hour(client):
    replies = [client.post("/prove/", {"words": WORDS}).status_code for _ in range(21)]
    assert (replies[-1], ProofRequest.objects.count()) == (429, 20)
    client.post("/prove/", {"words": WORDS}, REMOTE_ADDR="192.0.2.1")
    assert ProofRequest.objects.count() == 21


def test_a_result_page_says_that_it_does_not_show_who_is_writing(browser):
    assert re.search('Anybody can give this address.*href="/prove/"', browser.get(page_of()).text)
