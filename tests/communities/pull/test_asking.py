"""Asking for a pull ahead of its schedule."""

from unittest.mock import Mock

import pytest
from redis import ConnectionError as RedisDown

from communities import tasks
from communities.jobs import enqueue
from communities.jobs.pulls import request_pull
from communities.pull import PULL, due_communities, pull_if_due
from tests.communities.adapters.standins.server import Answer
from tests.portal import ALEX, form_values, record


@pytest.mark.parametrize("reply", [None, Answer(status=401)], ids=["works", "fails"])
def test_a_pull_that_is_asked_for_during_a_pull_follows_it(feed, monkeypatch, reply):
    monkeypatch.setattr(tasks, "enqueue", sent := Mock())
    feed.before = lambda request: reply
    connect = type(feed.community).connect
    with monkeypatch.context() as patch:
        patch.setattr(type(feed.community), "connect", lambda shop: request_pull(shop) or connect(shop))
        tasks.pull(feed.community.pk)
    assert (list(due_communities()), sent.call_count) == ([feed.community], 1)
    tasks.pull(feed.community.pk)
    assert (list(due_communities()), sent.call_count) == ([], 1)


def test_a_mended_token_starts_a_pull(feed, admin_client):
    feed.token = "another-token-0123456789"
    feed.consent(ALEX)
    feed.feedback.append(record())
    assert "401" in pull_if_due(feed.community.pk).error
    values = form_values(admin_client.get("/manage/shop/settings/"))
    admin_client.post("/manage/shop/settings/", values | {"gamma": "5"})
    assert pull_if_due(feed.community.pk) is None
    admin_client.post("/manage/shop/settings/", values | {"token": feed.token})
    assert pull_if_due(feed.community.pk).tally.added == 1


@pytest.mark.parametrize("url", ["/manage/shop/pull/", "/admin/communities/community/"])
def test_pull_now_says_what_really_happened(feed, admin_client, monkeypatch, url):
    def press():
        form = {"action": "pull_now", "_selected_action": feed.community.pk}
        return admin_client.post(url, form, follow=True).text

    pull_if_due(feed.community.pk)
    monkeypatch.setattr(enqueue, "_quiet_until", 0.0)
    monkeypatch.setattr("celery.canvas.Signature.apply_async", send := Mock())
    assert "is queued" in press()
    with PULL.acquire(feed.community.pk):
        assert "will be synced again" in press()
    pull_if_due(feed.community.pk)
    send.side_effect = RedisDown
    assert ["no worker was told" in press() for _ in range(2)] == [True, True]
    assert list(due_communities()) == [feed.community]
