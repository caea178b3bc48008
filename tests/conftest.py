import pytest
from rest_framework.test import APIClient

from oras.models import ApiKey, User
from tests import portal
from tests.feed import Feed


@pytest.fixture(autouse=True)
def no_retry_pauses(monkeypatch):
    monkeypatch.setattr("communities.pull.pages.RETRY_PAUSES", (0, 0))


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
def api(agent):
    client = APIClient(headers={"Authorization": f"Bearer {ApiKey.issue(agent)}"})
    client.default_format = "json"
    return client
