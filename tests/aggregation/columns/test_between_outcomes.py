import pytest

from tests.portal import add_community, page_of, record, score, sign_up, store

pytestmark = pytest.mark.django_db
MOMENT = "2026-01-01T00:00:00Z"


def test_half_stars_score_by_their_place_as_they_arrive():
    shop = add_community("shop", "stars")
    store(shop, record("5", time=MOMENT), record("1.5", time=MOMENT), record("Superb", time=MOMENT))
    assert score().score == pytest.approx((1 + 0.125) / 2)
    store(shop, record("4.5", time=MOMENT), record("1.5", time=MOMENT))
    assert score().score == pytest.approx((1 + 0.125 + 0.875 + 0.125) / 4)


def test_a_later_half_star_is_joined_to_the_cached_ratings():
    shop = add_community("shop", "stars")
    store(shop, record("1.5", time="2026-01-01T00:00:00Z"))
    score()
    store(shop, record("4.5", time="2026-01-01T00:00:01Z"))
    assert score().score == pytest.approx((0.125 + 0.875) / 2, abs=1e-4)


def test_the_agent_sets_numbers_only_for_the_tables_own_outcomes():
    store(add_community("shop", "stars"), record("4.5"))
    page = sign_up("agent").get(page_of()).text
    assert "communities.shop.values.4" in page
    assert "communities.shop.values.4.5" not in page
