import pytest

from communities.models import Community
from communities.pull import pull_now
from tests.communities.adapters.standins.server import Answer
from tests.portal import PLAIN, form_values, record, score, store

TABLE = "/manage/bazaar/tables/overall/"


def test_an_edit_is_previewed_before_it_is_saved(manager, bazaar):
    store(
        bazaar, record("neutral"), record(), record("neutral", "bo"), record(ratee="cy"), record("odd", "di")
    )
    edit = form_values(manager.get(TABLE)) | {"outcomes-1-value": "0.1", "outcomes-3-value": "0.3"}
    effect = manager.post(TABLE, edit).context["effect"]
    assert (effect.accounts, effect.up, effect.down, effect.gained, effect.lost) == (4, 0, 2, 1, 0)
    assert (effect.before, effect.after, effect.largest) == pytest.approx(
        (0.75, (0.55 + 0.1 + 1 + 0.3) / 4, -0.4)
    )
    assert score(params=PLAIN).score == 0.75

    manager.post(TABLE, edit | {"save": ""})
    assert score(params=PLAIN).score == 0.55
    assert "<td>manager</td><td>neutral</td>" in manager.get(TABLE).text


def test_the_detailed_table_is_previewed_on_detailed_ratings(manager, bazaar):
    store(bazaar, record(dimensions={"delivery": 5}), record(ratee="bo"))
    url = "/manage/bazaar/tables/detailed/"
    effect = manager.post(url, form_values(manager.get(url)) | {"outcomes-0-value": "0.8"}).context["effect"]
    assert (effect.accounts, effect.before, effect.after) == (1, 1, 0.8)


def test_a_manager_cannot_edit_another_communitys_outcome_through_their_own_table(manager, bazaar, feed):
    store(feed.community, record())
    theirs = feed.community.tables.get(kind="overall").outcomes.first()
    edit = form_values(manager.get(TABLE)) | {
        "outcomes-0-id": theirs.pk,
        "outcomes-0-value": "0.1",
        "save": "",
    }
    manager.post(TABLE, edit)
    assert score().score == 1


def test_a_manager_cannot_set_what_is_the_admins(manager, feed):
    feed.community.managers.add(manager.user)
    url = "/manage/shop/settings/"
    more = {
        "name": "Renamed",
        "default_weight": "9",
        "url": "http://127.0.0.1:1",
        "slug": "x",
        "allow_private": "",
    }
    manager.post(url, form_values(manager.get(url)) | more)
    shop = Community.objects.get(slug="shop")
    assert (shop.name, shop.default_weight, shop.url, shop.allow_private) == ("Shop", 1, feed.url, True)
    assert shop.connect().connection.token == feed.token


def test_the_last_error_is_shown_as_text_and_without_the_token(manager, feed):
    feed.community.managers.add(manager.user)
    feed.before = lambda request: Answer({"error": f"<i>bad</i> {feed.token}"}, 500)
    pull_now(feed.community)
    page = manager.get("/manage/shop/").text
    assert ("Failing" in page, "500" in page, "<i>" in page, feed.token in page) == (True, True, False, False)


def test_an_emptied_address_is_refused(manager, feed):
    Community.objects.filter(slug="shop").update(allow_private=False, url="https://shop.example")
    feed.community.managers.add(manager.user)
    values = form_values(manager.get("/manage/shop/settings/")) | {"url": "", "token": "new"}
    assert "needs a base URL" in manager.post("/manage/shop/settings/", values).text


def test_two_outcomes_can_swap_names(manager, bazaar):
    store(bazaar, record("positive"))
    swap = {"outcomes-0-name": "negative", "outcomes-2-name": "positive", "save": ""}
    manager.post(TABLE, form_values(manager.get(TABLE)) | swap)
    assert score().score == 0
