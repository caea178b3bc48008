import pytest

from tests.portal import PLAIN, add_community, form_values, page_of, record, score, store

TABLE = "/manage/shop/tables/overall/"
TEN_STARS = {"new_scale": "", "since": "2024-06-01", "scale": "1..10"}
BEFORE, AFTER = "2024-05-31T23:59:59+09:00", "2024-06-01T00:00:00+09:00"


@pytest.fixture
def shop(db):
    shop = add_community("shop", "stars", time_zone="Asia/Tokyo")
    store(shop, record("5", time=BEFORE), *(record(value, time=AFTER) for value in ("5", "10", "5.5")))
    return shop


def test_ratings_from_the_communitys_midnight_on_follow_the_new_scale(admin_client, shop):
    assert (score(params=PLAIN).score, score().count) == (1, 2)
    admin_client.post(TABLE, TEN_STARS)
    [local] = score(params=PLAIN).communities
    assert (local.score, local.excluded) == (pytest.approx((1 + 4 / 9 + 1 + 0.5) / 4), {})
    seen = {name for name, share in local.probabilities.items() if share}
    assert seen == {"5", "5 (2024-06-01)", "10 (2024-06-01)", "5.5 (2024-06-01)"}
    assert "Not counted" not in admin_client.get(page_of("shop:alex@example.com", "feedback", "shop")).text


def test_an_agents_numbers_name_each_period_apart_and_the_filled_query_can_be_sent_again(admin_client, shop):
    admin_client.post(TABLE, TEN_STARS)
    result = score(params=PLAIN, communities={"shop": {"values": {"5.0": 0.9, "5 (2024-06-01)": 0}}})
    assert result.score == pytest.approx((0.9 + 0 + 1 + 0.5) / 4)
    filled = {"shop": {"values": result.query.communities["shop"].values}}
    assert score(params=PLAIN, communities=filled).score == result.score
    panel = form_values(admin_client.get(page_of())) | {"communities.shop.values.10 (2024-06-01)": "0.25"}
    assert "0.25" in admin_client.post(page_of(), panel)["Location"]


def test_a_value_is_offered_for_the_period_that_lacks_it(admin_client, shop):
    admin_client.post(TABLE, TEN_STARS)
    store(shop, record("10", time=BEFORE), record("11", time=AFTER), record("11", time=AFTER))
    page = admin_client.get(TABLE)
    offered = [(value, count, str(since)) for value, count, since in page.context["unmapped"]]
    assert offered == [("11", 2, "2024-06-01"), ("10", 1, "None")]
    admin_client.post(TABLE, form_values(page) | {"outcomes-15-value": "1", "save": ""})
    assert score().communities[0].excluded == {"unmapped": 1}


@pytest.mark.parametrize(
    ("change", "cause"),
    [({}, "rows for this date already"), ({"since": "soon"}, "valid date"), ({"scale": "ten"}, "is unknown")],
)
def test_a_mistaken_scale_is_named_and_adds_nothing(admin_client, shop, change, cause):
    admin_client.post(TABLE, TEN_STARS)
    assert cause in admin_client.post(TABLE, TEN_STARS | change).text
    assert shop.tables.get().outcomes.count() == 15


def test_two_rows_of_one_period_cannot_share_a_name(admin_client, shop):
    admin_client.post(TABLE, TEN_STARS)
    for row in 0, 5:
        edit = form_values(admin_client.get(TABLE)) | {f"outcomes-{row}-name": "4", "save": ""}
        assert admin_client.post(TABLE, edit).context["formset"].non_form_errors()
