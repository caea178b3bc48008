import re
from urllib.parse import parse_qs, urlsplit

import pytest

from communities.models import Account, Community, CommunityState
from communities.pull import pull_now
from tests.communities.adapters.standins.ebay import Ebay
from tests.communities.adapters.standins.etsy import Etsy
from tests.portal import ALEX, add_community, record, run, score, sign_up, store, stored

LINK = "/me/communities/service/link/"


def community_for(service, adapter, scale):
    return add_community(
        "service", scale, url=service.url, token=service.token, adapter=adapter, options=service.options
    )


@pytest.fixture
def etsy(db):
    with Etsy() as etsy:
        etsy.add_shop(77, "AlexCrafts")
        etsy.add_shop(88, "Unlinked")
        etsy.rate(77, 1, 5)
        etsy.rate(77, 2, 3)
        etsy.rate(88, 3, 1)
        etsy.community = community_for(etsy, "etsy", "stars")
        yield etsy


@pytest.fixture
def ebay(db):
    with Ebay() as ebay:
        for number in 1, 2:
            ebay.add_user(f"u-{number}", f"name{number}")
            ebay.rate(f"u-{number}", number)
        ebay.community = community_for(ebay, "ebay", "ebay")
        yield ebay


def code_for(client, name="AlexCrafts"):
    return re.search(r'id="code">([^<]+)', client.post(LINK, {"name": name}).text)[1]


def link_shop(client, etsy):
    etsy.shops[77]["announcement"] = f"Hello! {code_for(client)}"
    return client.post(LINK, {"confirm": ""})


def sign_in(client, ebay, user_id, state=None):
    url = client.get(LINK).context["authorize_url"]
    query = {"state": state or parse_qs(urlsplit(url).query)["state"][0], "code": ebay.sign_in(user_id)}
    return client.get("/me/link/callback/", query, follow=True)


def test_a_code_links_the_permanent_id_and_only_that_account_is_pulled(alex, etsy):
    code_for(alex)
    assert "not in the profile yet" in alex.post(LINK, {"confirm": ""}).text
    link_shop(alex, etsy)
    etsy.shops[77]["shop_name"], etsy.shops[88]["shop_name"] = "Renamed", "AlexCrafts"
    pull_now(etsy.community)
    assert score(model="mean").score == score("service:77", model="mean").score == 0.75
    assert not any("/88" in request.path for request in etsy.requests)
    assert "run out" in alex.post(LINK, {"confirm": ""}).text


def test_anothers_code_proves_nothing(alex, etsy):
    etsy.shops[77]["announcement"] = code_for(alex)
    thief = sign_up("thief")
    code_for(thief)
    assert thief.post(LINK, {"confirm": ""}).status_code == 400
    assert not Account.objects.exists()


def test_a_name_that_changed_hands_midway_is_refused(alex, etsy):
    etsy.shops[88]["announcement"] = code_for(alex)
    etsy.shops[77]["shop_name"], etsy.shops[88]["shop_name"] = "Renamed", "AlexCrafts"
    assert "another account" in alex.post(LINK, {"confirm": ""}).text


def test_one_account_has_one_ratee_until_it_is_disowned(alex, etsy):
    link_shop(alex, etsy)
    other = sign_up("other")
    assert "linked to another user" in link_shop(other, etsy).text
    alex.post(f"/me/accounts/{Account.objects.get().pk}/disown/")
    link_shop(other, etsy)
    assert Account.objects.get().ratee == other.ratee


def test_a_paused_or_withdrawn_account_is_not_pulled_and_linking_again_restores_it(alex, etsy):
    link_shop(alex, etsy)
    for action in "pause", "withdraw":
        alex.post(f"/me/communities/service/{action}/")
        etsy.requests.clear()
        pull_now(etsy.community)
        assert etsy.requests == []
    link_shop(alex, etsy)
    pull_now(etsy.community)
    assert score().count == 2


def test_linking_takes_over_an_imported_account_and_a_full_read_finds_removals(alex, etsy):
    store(etsy.community, record(4, "77", id="old"))
    link_shop(alex, etsy)
    pull_now(etsy.community)
    del etsy.reviews[77][0]
    assert pull_now(etsy.community, full=True).tally.removed == 1
    assert score(ALEX).count == 2


def test_oauth_links_and_keeps_the_grant_encrypted(alex, ebay):
    assert "was not started here" in sign_in(alex, ebay, "u-1", state="forged").text
    assert not Account.objects.exists()
    sign_in(alex, ebay, "u-1")
    assert "refresh" not in str(Account.objects.values().get())
    pull_now(ebay.community)
    assert score("service:u-1", role="seller").score == 1


def test_one_expired_grant_marks_only_that_account_stale(alex, ebay):
    sign_in(alex, ebay, "u-1")
    pull_now(ebay.community)
    ebay.refresh_tokens.clear()
    ebay.access_tokens.clear()
    sign_in(sign_up("other"), ebay, "u-2")
    assert "1 of 2 accounts" in pull_now(ebay.community).error
    assert len(stored(ebay.community)) == 2
    assert [score(f"service:u-{n}").communities[0].stale for n in (1, 2)] == [True, False]
    assert "link it again" in alex.get("/me/").text

    ebay.refresh_tokens.clear()
    ebay.access_tokens.clear()
    pull_now(ebay.community)
    assert CommunityState.objects.get().failures == 1


def test_linking_lifts_no_withdrawal_but_its_own(alex, etsy):
    store(etsy.community, record(5))
    alex.post("/me/communities/service/withdraw/")
    link_shop(alex, etsy)
    assert store(etsy.community, record(5)).no_consent == 1


def test_a_manager_cannot_move_a_community_that_holds_ratees_grants(ebay, browser, agent):
    Community.objects.update(allow_private=False, url="https://api.ebay.com")
    ebay.community.managers.add(agent)
    assert not {"url", "options"} & browser.get("/manage/service/settings/").context["form"].fields.keys()


def test_a_service_that_lists_none_of_an_accounts_ratings_erases_none(alex, ebay):
    sign_in(alex, ebay, "u-1")
    sign_in(sign_up("other"), ebay, "u-2")
    pull_now(ebay.community)
    had, ebay.entries["u-1"] = ebay.entries["u-1"], []
    assert "ratings: 1" in pull_now(ebay.community, full=True).error
    assert (score().count, len(stored(ebay.community))) == (0, 2)
    assert [score(f"service:u-{n}").communities[0].stale for n in (1, 2)] == [True, False]
    ebay.entries["u-1"] = had
    assert (pull_now(ebay.community).error, score().count) == (None, 1)


def test_an_account_that_an_admin_erased_cannot_be_linked_again(alex, etsy):
    link_shop(alex, etsy)
    run("community", "erase-member", "service", "77")
    assert "erased this account for good" in link_shop(alex, etsy).text
    assert not Account.objects.exists()


def test_nothing_is_linked_to_a_suspended_community(alex, etsy):
    run("community", "suspend", "service")
    assert (alex.post(LINK, {"name": "AlexCrafts"}).status_code, etsy.requests) == (404, [])
