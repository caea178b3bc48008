import pytest

from aggregation.models import SavedQuery
from communities.models import Outcome
from tests.portal import PLAIN, page_of, record, store


@pytest.fixture
def shown(browser, agent, bazaar):
    """The score under a default saved query that makes neutral worth 0.1, by itself and by its link."""
    neutral = Outcome.objects.get(name="neutral")
    neutral.spellings = "meh"
    neutral.save()
    store(bazaar, record("+1"), record("meh"), record("-1"))
    query = {"params": PLAIN, "communities": {"bazaar": {"values": {"neutral": 0.1, "negative": 0.2}}}}
    SavedQuery.objects.create(owner=agent, name="Mine", is_default=True, query=query)

    def shown():
        page = browser.get(page_of())
        linked = browser.get(page_of() + page.context["choices"][-1]["link"])
        [score] = {each.context["report"].result.score for each in (page, linked)}
        return score

    return shown


def test_an_agents_number_follows_an_outcome_through_its_renamings(shown):
    outcome = Outcome.objects.get(name="neutral")
    for outcome.name in "so-so", "middling":
        outcome.save()
        assert shown() == pytest.approx((1 + 0.1 + 0.2) / 3)


def test_the_number_for_a_removed_outcome_is_dropped(shown):
    Outcome.objects.get(name="neutral").delete()
    assert shown() == pytest.approx((1 + 0.2) / 2)
