import pytest
from rest_framework.test import APIClient

from aggregation.reputation import limits, log
from oras.models import ApiKey, User
from tests import portal
from tests.feed import Feed

SLOW_PACKAGES = "tests/browser/", "tests/system/", "tests/upgrade/"


def pytest_itemcollected(item):
    if item.nodeid.startswith(SLOW_PACKAGES):
        item.add_marker("slow")


@pytest.fixture(autouse=True)
def no_retry_pauses(monkeypatch):
    monkeypatch.setattr("communities.pull.pages.RETRY_PAUSES", (0, 0))


@pytest.fixture(autouse=True)
def fresh_limits(monkeypatch):
    """Ids are used again after a rollback, and no test may happen to span two windows of a limit."""
    monkeypatch.setattr(limits, "WINDOW_SECONDS", 10**10)
    limits._allowances.clear()
    log._recorded.clear()


@pytest.fixture
def bazaar(db):
    return portal.add_community("bazaar")


@pytest.fixture
def feed(db):
    """A partner, and `feed.community` that pulls it."""
    with Feed() as feed:
        feed.community = portal.add_community("shop", url=feed.url, token=feed.token)
        yield feed


@pytest.fixture
def agent(db):
    return User.objects.create_user("agent")


@pytest.fixture
def browser(client, agent):
    client.force_login(agent)
    return client


@pytest.fixture
def alex(db):
    """The ratee of most tests, signed in with a verified address."""
    return portal.sign_up("alex", portal.ALEX)


@pytest.fixture
def api(agent):
    client = APIClient(headers={"Authorization": f"Bearer {ApiKey.issue(agent)}"})
    client.default_format = "json"
    return client
