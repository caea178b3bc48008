import pytest
from django.core.cache import cache
from django.db import connection
from django.db.models.signals import post_migrate
from django.dispatch import receiver
from rest_framework.test import APIClient

from aggregation.reputation import limits, log
from oras.models import ApiKey, User
from tests import portal
from tests.feed import Feed

SLOW_PACKAGES = "tests/browser/", "tests/system/", "tests/upgrade/"
SLOW_TIMEOUT_SECONDS = 600  # pyproject.toml has the limit for quick tests.


@receiver(post_migrate)
def empty_the_cache(**kwargs):
    """Flushing the database after a test sends this signal, and leaves the cache's table as it was."""
    if kwargs["app_config"].name == "oras" and "oras_cache" in connection.introspection.table_names():
        cache.clear()


def pytest_itemcollected(item):
    if item.nodeid.startswith(SLOW_PACKAGES):
        item.add_marker("slow")
    if item.get_closest_marker("slow"):
        item.add_marker(pytest.mark.timeout(SLOW_TIMEOUT_SECONDS))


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
