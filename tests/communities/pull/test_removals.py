"""A read that would remove a large share hides it, and erases it only once accepted or a week old."""

from datetime import timedelta

import pytest
from django.core.management import CommandError
from django.test import Client
from django.utils import timezone

from communities.feedback.ingest import Tally
from communities.models import Account, CommunityState, Feedback
from communities.pull import pull_if_due, pull_now, removals
from tests.communities.adapters.standins.server import Answer
from tests.portal import ALEX, accept_accounts, page_of, record, run, score, sign_up, store


@pytest.fixture
def shop(feed, alex):
    """Six members with two ratings each. Alex has replied, and has a certificate and a badge."""
    feed.page_size = 20
    for member in ALEX, *"bcdef":
        feed.consent(member)
        feed.feedback += [record(ratee=member), record("negative", member)]
    run("sync")
    accept_accounts()
    Feedback.objects.filter(account__email=ALEX).update(reply="Sorry")
    alex.post("/me/public/", {"handle": "alex"})
    alex.certificate = alex.post("/me/certificates/", {"subject": ALEX, "preset": "balanced", "days": 30}).url
    return feed.community


@pytest.fixture(params=["members", "feedback"])
def log(request, feed):
    return getattr(feed, request.param)


def empty(log, shop):
    """Returns what the feed had."""
    had, log[:] = log[:], []
    assert "its removal is held" in pull_now(shop, full=True).error
    return had


def rows():
    return list(Feedback.objects.order_by("pk").values_list("pk", "account", "reply"))


def counted(ratee=ALEX):
    return result.count if (result := score(ratee)) else 0


def status(alex):
    return Client().get(alex.certificate).context["check"].status


def pass_time(monkeypatch, **delta):
    later = timezone.now() + timedelta(**delta)
    monkeypatch.setattr(timezone, "now", lambda: later)


def test_an_empty_feed_hides_all_erases_nothing_and_all_returns_whole(shop, log, alex, notices, browser):
    manager, before = sign_up("manager"), rows()
    shop.managers.add(manager.user)
    had = empty(log, shop)
    assert (counted(), counted("shop:b"), rows()) == (0, 0, before)
    assert "Sorry" not in browser.get(page_of(ALEX, "feedback", "shop")).text
    assert status(alex) in ("valid", "suspended")
    assert "Failing: removals are held" in manager.get("/manage/shop/").text
    with pytest.raises(CommandError, match="sync shop --accept-removals"):
        run("sync")
    assert [(each["kind"], each["user_ids"]) for each in notices] == [("pulls", [manager.user.pk])]

    log += had
    run("sync")
    assert (counted(), counted("shop:b"), rows(), status(alex)) == (2, 2, before, "valid")
    assert "Shop" in Client().get("/p/alex/").text
    assert "Healthy" in manager.get("/manage/shop/").text


def test_a_members_feed_and_a_feedback_feed_that_fail_together_return_together(shop, feed):
    feedback, feed.feedback = feed.feedback, []
    feed.members += empty(feed.members, shop)
    assert "members: 0, ratings: 12" in pull_now(shop).error
    feed.feedback = feedback
    assert (pull_now(shop).error, counted()) == (None, 2)


def test_accepting_erases_what_is_still_unlisted(shop, feed, alex, audits):
    feed.members += empty(feed.members, shop)[1:3]
    assert run("sync", "shop", "--accept-removals", "--json")["communities"][0]["removed"] == 8
    assert sorted(Account.objects.values_list("member_id", flat=True)) == ["b", "c"]
    assert (counted("shop:b"), status(alex)) == (2, "revoked")
    assert [each["action"] for each in audits] == ["Accepted held removals"]


def test_accepting_covers_nothing_that_was_not_held_before(shop, log):
    log.clear()
    with pytest.raises(CommandError, match="is held"):
        run("sync", "shop", "--full", "--accept-removals")
    assert len(rows()) == 12


def test_a_manager_accepts_with_a_button(shop, log):
    manager = sign_up("manager")
    shop.managers.add(manager.user)
    empty(log, shop)
    assert "/manage/shop/removals/" in manager.get("/manage/shop/").text
    assert "It is erased from" in manager.get("/manage/shop/removals/").text
    assert len(rows()) == 12
    manager.post("/manage/shop/removals/")
    assert (rows(), pull_if_due(shop.pk).error) == ([], None)


@pytest.mark.parametrize("partner_answers", [True, False])
def test_after_a_week_it_is_erased(shop, feed, log, monkeypatch, partner_answers):
    empty(log, shop)
    pass_time(monkeypatch, days=6, hours=23)
    assert (pull_if_due(shop.pk).tally.removed, len(rows())) == (0, 12)
    pass_time(monkeypatch, hours=2)
    feed.before = lambda request: None if partner_answers else Answer(status=500)
    result = pull_if_due(shop.pk)
    assert (result.tally.removed, rows(), result.error is None) == (12, [], partner_answers)
    assert not CommunityState.objects.get().removals_held


def test_workers_keep_pulling_and_look_for_the_return_every_hour(shop, feed, monkeypatch):
    had = empty(feed.feedback, shop)
    feed.feedback += had
    CommunityState.objects.update(feedback_cursor="12")  # Only a full read lists them.
    feed.consent("b", False)
    pass_time(monkeypatch, minutes=16)
    assert (pull_if_due(shop.pk).tally, counted()) == (Tally(removed=2), 0)
    pass_time(monkeypatch, minutes=45)
    assert (pull_if_due(shop.pk).error, counted()) == (None, 2)


def test_refusals_and_withdrawals_erase_at_once_whatever_is_held(shop, feed, alex):
    empty(feed.members, shop)
    assert "stopped listing this account" in alex.get("/me/").text
    alex.post("/me/communities/shop/withdraw/")
    for member in "bcde":
        feed.consent(member, False)
    pull_now(shop)
    assert [account.member_id for account in Account.objects.all()] == ["f"]


def test_a_few_who_do_not_return_with_the_rest_are_removed(shop, feed):
    feed.members += empty(feed.members, shop)[:-1]
    assert (pull_now(shop).error, Account.objects.count()) == (None, 5)


def test_a_feed_of_many_strangers_does_not_make_the_loss_look_small(shop, feed):
    feed.members.clear()
    for number in range(60):
        feed.consent(str(number))
    assert "members: 6," in pull_now(shop, full=True).error


def test_a_held_rating_that_a_file_lists_is_kept(shop, feed):
    store(shop, empty(feed.feedback, shop)[0])
    run("sync", "shop", "--accept-removals")
    assert (counted(), len(rows())) == (1, 1)


def test_a_worker_that_is_killed_while_hiding_loses_nothing(shop, log, monkeypatch):
    hide, before, had, log[:] = removals.hide, rows(), log[:], []

    def die_at_the_second_batch(state, batch):
        if state.removals_held:
            raise SystemExit
        hide(state, batch)

    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(removals, "batched", lambda ids: ([id_] for id_ in ids))
        patch.setattr(removals, "hide", die_at_the_second_batch)
        pull_now(shop, full=True)
    assert ("is held" in pull_now(shop).error, counted("shop:f"), rows()) == (True, 0, before)
    log += had
    assert (pull_now(shop).error, counted(), rows()) == (None, 2, before)


@pytest.mark.parametrize(
    ("gone", "stored", "large"),
    [
        (1, 1, True),
        (2, 3, False),
        (3, 6, True),
        (3, 7, False),
        (9, 20, False),
        (10, 49, True),
        (10, 50, False),
    ],
)
def test_what_a_large_share_is(gone, stored, large):
    assert removals.is_large(gone, stored, stored) == large


def test_a_feed_that_returns_does_not_replay_an_old_refusal(shop, feed, monkeypatch):
    feed.members.insert(0, {"id": ALEX, "consent": False})
    pull_now(shop, full=True)
    before = rows()
    feed.members += empty(feed.members, shop)
    for minutes in 16, 45:
        pass_time(monkeypatch, minutes=minutes)
        pull_if_due(shop.pk)
    assert (counted(), rows()) == (2, before)


def test_ratings_whose_ratees_the_feed_garbles_are_held_and_return_whole(shop, feed):
    before, had = rows(), feed.feedback[:]
    feed.feedback[:] = [each | {"ratee": f"user/{each['ratee']}"} for each in had]
    assert "its removal is held" in (pull_now(shop, full=True).error or "")
    assert counted() == 0
    feed.feedback[:] = had
    assert pull_now(shop, full=True).error is None
    assert (rows(), counted()) == (before, 2)


def test_the_admins_are_told_if_every_manager_is_suspended(shop, feed, admin_user, notices):
    shop.managers.create(username="gone", is_active=False)
    empty(feed.members, shop)
    assert [each["user_ids"] for each in notices] == [[admin_user.pk]]
