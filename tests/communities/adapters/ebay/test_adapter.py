import time
from dataclasses import replace
from urllib.parse import parse_qsl, urlsplit

import httpx
import pytest

from communities.adapters.base import AccountError, PartnerError
from communities.adapters.ebay import EbayAdapter
from communities.feedback.records import Record
from tests.communities.adapters.pulling import pull, pull_around
from tests.communities.adapters.standins.ebay import Ebay


@pytest.fixture
def ebay():
    with Ebay() as ebay:
        ebay.add_user("u-1", "ann")
        yield ebay


@pytest.fixture
def adapter(ebay):
    return EbayAdapter(ebay.connection())


@pytest.fixture
def ann(ebay, adapter):
    return adapter.identify(ebay.sign_in("u-1"), "https://portal.example/me/link/callback/")


def test_linking_uses_the_runame_and_gives_the_permanent_id(ebay, adapter, ann):
    query = dict(parse_qsl(urlsplit(adapter.authorize_url("a&b", "https://portal.example/")).query))
    assert (query["redirect_uri"], query["state"], query["client_id"]) == ("Portal-ru", "a&b", "app")
    assert (ann.member_id, ann.name) == ("u-1", "ann")
    assert ebay.refresh_tokens == {ann.credentials["refresh_token"]: "u-1"}
    with pytest.raises(AccountError, match="sign-in"):
        adapter.identify("made-up", "")


def test_a_missing_option_is_named(ebay):
    with pytest.raises(PartnerError, match="client_id"):
        EbayAdapter(replace(ebay.connection(), options={"auth_url": ebay.url})).authorize_url("s", "")


def test_an_entry_becomes_a_record_from_the_ratees_side(ebay, adapter, ann):
    ebay.rate(
        *("u-1", 1, "NEGATIVE"),
        feedbackEnteredDate="2025-03-04T10:15:00.000Z",
        feedbackComment={"commentText": "Late."},
        orderLineItemSummary={"listingPrice": {"value": 24.5, "currency": "USD"}},
        feedbackRatings=[{"ratingType": "DSR_ITEM_AS_DESCRIBED", "value": "1"}],
    )
    removed = {"commentText": "--", "commentTextRemovedPerPolicy": True}
    ebay.rate("u-1", 2, providerUserDetail={"userId": "b***o", "role": "SELLER"}, feedbackComment=removed)
    ebay.rate("u-1", 3, automatedFeedback=True)
    stored, _ = pull(adapter, ann)
    assert stored.keys() == {"1", "2"}
    assert stored["1"] == Record(
        *("1", "u-1", "negative", 1741083300, "bo", 57, 24.5, "USD", "seller"),
        dimensions={"item_as_described": "1"},
        comment="Late.",
    )
    assert (stored["2"].role, stored["2"].rater, stored["2"].comment) == ("buyer", None, "")


def test_no_feedback_is_no_error(adapter, ann):
    assert pull(adapter, ann)[0] == {}


def test_a_removal_between_pages_hides_no_other_entry(ebay, adapter, ann):
    for number in range(450):
        ebay.rate("u-1", number)
    assert len(pull_around(lambda: ebay.entries["u-1"].pop(0), adapter, ann)) == 450


def test_a_list_cut_short_does_not_look_complete(ebay, adapter, ann):
    for number in range(201):
        ebay.rate("u-1", number)
    ebay.max_offset = 0
    with pytest.raises(AccountError, match="200 of 201"):
        pull(adapter, ann)


@pytest.mark.parametrize(("days", "expected"), [(0, {"new"}), (40, {"new", "old"}), (400, {"new", "old"})])
def test_a_later_pull_looks_back_as_far_as_the_last_one(ebay, adapter, ann, monkeypatch, days, expected):
    ebay.rate("u-1", "old", days_ago=100)
    _, cursor = pull(adapter, ann)
    ebay.rate("u-1", "new", days_ago=0)
    ebay.entries["u-1"].reverse()
    later = time.time() + days * 86_400
    monkeypatch.setattr(time, "time", lambda: later)
    assert pull(adapter, ann, cursor)[0].keys() == expected


def test_a_renamed_account_is_followed_and_its_old_name_is_not(ebay, adapter, ann):
    ebay.rate("u-1", "mine")
    ebay.usernames["u-1"] = "ann2"
    ebay.add_user("u-2", "ann")
    ebay.rate("u-2", "theirs")
    assert pull(adapter, ann)[0].keys() == {"mine"}


def test_an_expired_access_token_is_renewed_and_an_expired_grant_fails_only_its_account(ebay, adapter, ann):
    ebay.rate("u-1", 1)
    pull(adapter, ann)
    ebay.access_tokens.clear()
    assert len(pull(adapter, ann)[0]) == 1
    ebay.access_tokens.clear()
    ebay.refresh_tokens.clear()
    with pytest.raises(AccountError, match="link it again"):
        pull(adapter, ann)


def test_a_wrong_client_secret_fails_the_whole_community(ebay, ann):
    ebay.access_tokens.clear()
    with pytest.raises(PartnerError, match="401") as caught:
        pull(EbayAdapter(replace(ebay.connection(), token="wrong")), ann)
    assert not isinstance(caught.value, AccountError)


def test_a_user_is_asked_only_for_scopes_that_a_user_can_grant(ebay, adapter):
    ebay.signed_in, ebay.callback = "u-1", "https://portal.example/"
    reply = httpx.get(adapter.authorize_url("s", ""), trust_env=False)
    assert "code=" in reply.headers.get("Location", reply.text)


@pytest.mark.parametrize("state", ["WITHDRAWN", "DESCORED", "HIDDEN"])
def test_what_ebay_no_longer_counts_or_shows_is_taken_back(ebay, adapter, ann, state):
    for number in 1, 2:
        ebay.rate("u-1", number, "NEGATIVE", feedbackState="ENTERED", feedbackComment={"commentText": "Bad"})
    stored, cursor = pull(adapter, ann)
    second, first = ebay.entries["u-1"]
    first["feedbackState"] = second["feedbackComment"]["state"] = state
    stored, _ = pull(adapter, ann, cursor, stored)
    assert [(record.id, record.comment) for record in stored.values()] == [("2", "")]


@pytest.mark.parametrize("entries", [1, 200, 201])
def test_the_shape_of_the_published_sample_is_read(ebay, adapter, ann, entries):
    ebay.gives_total = False
    for number in range(entries):
        ebay.rate(
            *("u-1", number),
            feedbackEnteredDate=None,
            feedbackEnteredPeriod={"value": 90, "unit": "DAY"},
            listingTransactionSummary={"listingPrice": {"value": 12.0, "currency": "GBP"}},
            feedbackRatings=[
                {"ratingType": "DSR_COMMUNICATION", "value": "4"},
                {"ratingType": "ON_TIME_DELIVERY", "value": "BUYER_DIDNT_PROVIDE_ANSWER"},
            ],
        )
    stored, _ = pull(adapter, ann)
    record = stored["0"]
    assert (len(stored), record.amount, record.dimensions) == (entries, 12, {"communication": "4"})
    assert 60 <= (time.time() - record.time) / 86_400 < 61.1  # Midway between 30 and 90 days.


def test_an_access_token_is_used_until_it_expires(ebay, ann, monkeypatch):
    def grants_after_a_pull():
        pull(EbayAdapter(ebay.connection()), ann)
        return sum(request.path.endswith("/token") for request in ebay.requests)

    assert [grants_after_a_pull(), grants_after_a_pull()] == [1, 1]
    later = time.time() + 7200
    monkeypatch.setattr(time, "time", lambda: later)
    assert [grants_after_a_pull(), grants_after_a_pull()] == [2, 2]
