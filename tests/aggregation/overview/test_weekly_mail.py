from datetime import timedelta

from django.core import mail
from django.db.models import F

from aggregation.models import Overview
from aggregation.overview.refresh import finish_refresh
from communities.consent import decisions
from communities.lifecycle.suspending import set_suspended
from oras.models import User
from oras.tasks import dispatch_mail, dispatch_notifications
from tests.aggregation.overview.conftest import history
from tests.portal import ALEX, days_ago, form_values, record, store


def mail_after(community, days):
    """The body of the owner's mail after so many days, or an empty text."""
    finish_refresh(community.pk)
    Overview.objects.update(mailed_at=F("mailed_at") - timedelta(days=days))
    User.objects.update(last_digest_at=None)
    mail.outbox.clear()
    dispatch_notifications()
    dispatch_mail()
    return "".join(each.body for each in mail.outbox if each.to == ["owner@example.com"])


def test_each_week_it_names_only_those_who_newly_need_attention(shop, owner):
    assert mail_after(shop, 6) == ""
    first = mail_after(shop, 1)
    assert "2 members of Shop newly need attention." in first
    assert f"* {ALEX}: 12 of the last 12 reviewers complained" in first
    assert "/manage/shop/" in first
    assert mail_after(shop, 7) == ""
    store(shop, *history("cheat", "-" * 6))
    assert mail_after(shop, 3) == ""
    second = mail_after(shop, 4)
    assert "* cheat: " in second
    assert ALEX not in second


def test_a_member_who_recovers_and_relapses_is_named_again(shop, owner):
    assert "* run: " in mail_after(shop, 7)
    store(shop, *(record("5", "run", rater=f"pleased{n}", time=days_ago(0.9) + 4000 * n) for n in range(5)))
    assert mail_after(shop, 7) == ""
    store(shop, *(record("1", "run", rater=f"angry{n}", time=days_ago(0.1) + n) for n in range(2)))
    assert "* run: " in mail_after(shop, 7)


def test_it_leaves_out_a_paused_member(shop, owner, alex):
    decisions.pause(alex.ratee, shop)
    body = mail_after(shop, 7)
    assert "1 member of Shop newly needs attention." in body
    assert ALEX not in body


def test_it_has_an_off_switch(shop, owner):
    choices = form_values(owner.get(url := "/accounts/notifications/"))
    del choices["attention"]
    owner.post(url, choices)
    assert mail_after(shop, 7) == ""


def test_a_suspended_community_sends_none(shop, owner):
    set_suspended(shop, True)
    assert mail_after(shop, 7) == ""
