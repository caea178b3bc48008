from dataclasses import replace

import pytest

from communities.adapters.base import AccountError, Identity, PartnerError
from communities.adapters.discourse import DiscourseAdapter
from communities.feedback.records import Record
from tests.communities.adapters.pulling import pull, pull_around
from tests.communities.adapters.standins.discourse import Discourse
from tests.communities.adapters.standins.server import Answer

ANN = Identity("42", "Ann")


@pytest.fixture
def forum():
    with Discourse() as forum:
        forum.add_user(42, "Ann", "oras-123")
        yield forum


@pytest.fixture
def adapter(forum):
    return DiscourseAdapter(forum.connection())


def test_the_profile_gives_the_numeric_id_and_the_bio(forum, adapter):
    assert adapter.profile("@ann") == (ANN, "oras-123")
    forum.users[42]["profile_hidden"] = True
    with pytest.raises(AccountError, match="hidden"):
        adapter.profile("ann")


@pytest.mark.parametrize("name", ["../admin/users", "ann?x=", ""])
def test_a_name_cannot_steer_the_key_to_another_path(forum, adapter, name):
    with pytest.raises(AccountError, match="not a Discourse username"):
        adapter.profile(name)
    assert forum.requests == []


def test_likes_need_a_key_and_arrive_once_one_is_given(forum, adapter):
    for post in range(40):
        forum.rate(42, post, time=100 + post)
    forum.rate(42, 501, action_type=15, time=200)
    stored, cursor = pull(DiscourseAdapter(replace(forum.connection(), token="")), ANN)
    assert stored == {"15:501:7": Record("15:501:7", "42", "+1", 200, "7")}
    assert len(pull(adapter, ANN, cursor)[0]) == 41


def test_no_text_and_nothing_private_or_deleted_is_taken(forum, adapter):
    forum.rate(42, 1)
    forum.rate(42, 2, category_id=None)
    forum.rate(42, 3, deleted=True)
    assert "Confidential" not in repr(adapter.history(ANN, ""))
    assert pull(adapter, ANN)[0].keys() == {"2:1:7"}


def test_short_pages_and_a_removal_between_them_hide_nothing(forum, adapter):
    for post in range(100):
        forum.rate(42, post)
    assert len(pull_around(lambda: forum.actions[42].pop(0), adapter, ANN)) == 100


def test_a_later_pull_stops_at_what_is_known(forum, adapter):
    for post in range(100):
        forum.rate(42, post, time=post)
    _, cursor = pull(adapter, ANN)
    forum.rate(42, 500, time=99)
    forum.requests.clear()
    assert "2:500:7" in pull(adapter, ANN, cursor)[0]
    assert [request.path for request in forum.requests] == ["/user_actions.json", "/solution/by_user.json"]


@pytest.mark.parametrize("likes", [0, 1])
def test_a_name_that_changed_hands_is_not_read(forum, adapter, likes):
    forum.users[42]["username"] = "ann2"
    forum.add_user(43, "Ann")
    for post in range(likes):
        forum.rate(43, post)
    with pytest.raises(AccountError, match="another account"):
        pull(adapter, ANN)


@pytest.mark.parametrize(
    "answer", [Answer(b"Slow down", 429, {"Retry-After": 9}), Answer({"extras": {"wait_seconds": 9}}, 429)]
)
def test_either_kind_of_throttle_gives_its_wait(forum, adapter, answer):
    forum.answer = lambda request: answer
    with pytest.raises(PartnerError, match="429") as caught:
        pull(adapter, ANN)
    assert caught.value.retry_after == 9


def test_pages_are_paced(forum):
    forum.rate(42, 1)
    assert DiscourseAdapter(replace(forum.connection(), options={})).history(ANN, "").wait == 60 / 50


def keyless(forum):
    return DiscourseAdapter(replace(forum.connection(), token=""))


def test_only_what_the_public_can_see_counts(forum, adapter):
    forum.public_categories, forum.loaded_later = {4, 6}, {6}
    for action_type in 2, 15:
        for post, fields in enumerate([{}, {"post_type": 4}, {"category_id": 5}, {"category_id": 6}]):
            forum.rate(42, post, action_type=action_type, **fields)
    assert pull(adapter, ANN)[0].keys() == {"2:0:7", "2:3:7", "15:0:7", "15:3:7"}


def test_a_forum_that_shows_the_public_nothing_says_so(forum, adapter):
    forum.rate(42, 1)
    forum.login_required = True
    with pytest.raises(PartnerError, match="only to those who sign in"):
        pull(adapter, ANN)


def test_a_moved_solution_counts_once_and_at_its_new_post(forum, adapter):
    for post in range(150):
        forum.rate(42, post, action_type=15, time=post)
    stored, cursor = pull(adapter, ANN)
    assert len(stored) == 150
    forum.move_solution(42, 3, 900)
    stored, cursor = pull(adapter, ANN, cursor, stored)
    assert "15:900:0" in stored
    assert stored.keys() - pull(adapter, ANN)[0].keys() == {"15:3:7"}
    forum.rate(42, 900, action_type=15, time=200)
    assert [id_ for id_ in pull(adapter, ANN, cursor, stored)[0] if ":900:" in id_] == ["15:900:7"]


def test_a_hidden_new_user_is_not_told_to_change_what_they_cannot(forum):
    forum.hidden_users.add(42)
    for attempt in lambda: keyless(forum).profile("ann"), lambda: pull(keyless(forum), ANN):
        with pytest.raises(AccountError, match="new users"):
            attempt()
    forum.hidden_users.clear()
    forum.users[42]["trust_level"] = 0
    with pytest.raises(AccountError, match="trust level 1"):
        keyless(forum).profile("ann")


def test_a_hidden_activity_tab_is_not_taken_for_a_renamed_account(forum, adapter):
    forum.rate(42, 1)
    forum.hides_activity = True
    with pytest.raises(AccountError, match="hides everybody's activity"):
        pull(keyless(forum), ANN)
    assert len(pull(adapter, ANN)[0]) == 1
