import time

import pytest

from communities.adapters import etsy as module
from communities.adapters.base import AccountError, Identity
from communities.adapters.etsy import EtsyAdapter
from communities.feedback.records import Record
from tests.communities.adapters.pulling import pull, pull_around
from tests.communities.adapters.standins.etsy import Etsy

SHOP = Identity("42", "Knits")


@pytest.fixture
def etsy(monkeypatch):
    with Etsy() as etsy:
        etsy.max_offset = 250
        monkeypatch.setattr(module, "MAX_OFFSET", 250)
        etsy.add_shop(41, "KnitsAndMore", "not this one")
        etsy.add_shop(42, "Knits", "oras-123")
        yield etsy


@pytest.fixture
def adapter(etsy):
    return EtsyAdapter(etsy.connection())


@pytest.mark.parametrize("name", ["42", " knits "])
def test_a_shop_is_found_by_number_or_exact_name(adapter, name):
    assert adapter.profile(name) == (SHOP, "oras-123")


@pytest.mark.parametrize("name", ["43", "Knit", "../42"])
def test_an_unknown_shop_is_an_account_error(adapter, name):
    with pytest.raises(AccountError, match="no such shop"):
        adapter.profile(name)


def test_a_review_becomes_a_record(etsy, adapter):
    etsy.rate(42, 900, 4, buyer_user_id=7, review="Warm.")
    etsy.rate(42, 901, buyer_user_id=None)
    stored, _ = pull(adapter, SHOP)
    assert stored["900"] == Record("900", "42", "4", 1_700_000_000, "7", role="seller", comment="Warm.")
    assert stored["901"].rater is None


def test_a_shop_past_the_offset_cap_is_read_whole(etsy, adapter):
    for number in range(900):
        etsy.rate(42, number, time=1_700_000_000 + number * 7 % 300)
    assert len(pull(adapter, SHOP)[0]) == 900


def test_reviews_that_no_window_can_split_do_not_look_complete(etsy, adapter):
    for number in range(400):
        etsy.rate(42, number)
    with pytest.raises(AccountError, match="one moment"):
        pull(adapter, SHOP)


def test_a_removal_between_pages_hides_no_other_review(etsy, adapter):
    for number in range(150):
        etsy.rate(42, number)
    assert len(pull_around(lambda: etsy.reviews[42].pop(0), adapter, SHOP)) == 150


def test_a_later_pull_sees_recent_edits_and_skips_old_reviews(etsy, adapter):
    etsy.rate(42, 1, time=1_500_000_000)
    etsy.rate(42, 2, time=int(time.time()) - 50 * 86_400)
    _, cursor = pull(adapter, SHOP)
    etsy.reviews[42][1]["rating"] = 1
    assert {id_: record.value for id_, record in pull(adapter, SHOP, cursor)[0].items()} == {"2": "1"}


@pytest.mark.parametrize("header", ["x-remaining-this-second", "x-remaining-this-secon"])
def test_a_spent_allowance_asks_for_a_wait(etsy, adapter, header):
    etsy.headers = {header: "0"}
    assert adapter.history(SHOP, "").wait == 1
