"""The command `community attention`, and the stored verdicts behind it."""

from datetime import timedelta

import pytest
from django.core.management import CommandError
from django.utils import timezone

from aggregation.models import MemberVerdict, Overview
from aggregation.overview import refresh
from aggregation.overview.verdicts import MemberJudge
from aggregation.tasks import refresh_overview
from communities.consent import decisions
from communities.consent.accounts import admit
from communities.consent.erasure import erase_member
from communities.feedback.records import Member
from communities.models.people import Basis
from oras.users.export import as_json
from tests.aggregation.overview.conftest import history
from tests.portal import ALEX, add_community, days_ago, record, run, score, store


def attention(slug="shop"):
    return {each.pop("member"): each for each in run("community", "attention", slug, "--json")}


def test_it_lists_the_most_urgent_first_with_the_verdict_of_a_look_up(shop):
    listed = attention()
    assert [(name, each["level"], each["count"]) for name, each in listed.items()] == [
        (ALEX, "poor", 72),
        ("run", "caution", 62),
    ]
    for name, each in listed.items():
        verdict = score(f"shop:{name}").verdict
        expected = {"level": verdict.level, "chance": verdict.chance, "flags": verdict.flags}
        assert each == expected | {"reasons": verdict.reasons, "count": each["count"]}
    assert run("community", "attention", "shop").startswith(f"'{ALEX}' (poor): 12 of the last 12 reviewers")


def test_fakes_need_attention_but_age_and_a_short_history_do_not(shop):
    fakes = [record("5", "faker", rater=f"fake{n}", time=days_ago(1) + n) for n in range(40)]
    store(shop, *fakes, *history("gone", "+" * 60, until=1500))
    assert score("shop:gone").verdict.level == "caution"
    listed = attention()
    assert list(listed) == [ALEX, "run", "faker"]
    assert (listed["faker"]["level"], listed["faker"]["chance"]) == ("unproven", None)
    assert MemberVerdict.objects.get(account__member_id="faker").concern.startswith("40 good ratings came")


def test_it_reveals_nothing_from_another_community(shop):
    before = attention()
    store(add_community("forum", "stars"), *history(ALEX, "+" * 200, until=100))
    assert score().verdict.level == "caution"
    Overview.objects.all().delete()
    assert attention() == before


def test_two_accounts_of_one_person_are_judged_apart(shop):
    admit(shop, [Member("second", True, ALEX)], Basis.FILE)
    store(shop, *history("second", "+" * 100))
    assert attention()[ALEX]["count"] == 72
    assert MemberVerdict.objects.get(account__member_id="second").level == "good"


def test_a_community_with_weight_zero_still_has_its_list(shop):
    shop.default_weight = 0
    shop.save()
    assert list(attention()) == [ALEX, "run"]


def test_it_follows_new_ratings_a_pause_and_a_withdrawal(shop, alex):
    assert list(attention()) == [ALEX, "run"]
    store(shop, *(record("5", "run", rater=f"later{n}", time=days_ago(0.9) + 4000 * n) for n in range(5)))
    assert list(attention()) == [ALEX]
    decisions.pause(alex.ratee, shop)
    assert attention() == {}
    assert run("community", "attention", "shop") == "Nobody needs attention.\n"
    decisions.resume(alex.ratee, shop)
    assert list(attention()) == [ALEX]
    assert '"concern": "12 of the last 12' in "".join(as_json(alex.user))
    decisions.withdraw(alex.ratee, shop)
    assert not MemberVerdict.objects.exclude(priority=None).exists()


def test_a_member_who_is_erased_during_a_refresh_leaves_no_verdict(shop, monkeypatch):
    judge = MemberJudge.judge

    def judge_then_erase(self, accounts):
        judged = judge(self, accounts)
        erase_member(shop, ALEX)
        return judged

    monkeypatch.setattr(MemberJudge, "judge", judge_then_erase)
    assert list(attention()) == ["run"]
    assert MemberVerdict.objects.count() == 8


def test_a_community_that_is_read_through_an_adapter_has_no_list(db):
    add_community("etsy", url="http://127.0.0.1:9", adapter="etsy")
    with pytest.raises(CommandError, match="read through the adapter etsy, so it has no member list"):
        attention("etsy")
    refresh.add_missing_overviews()
    assert not Overview.objects.exists()


def test_a_worker_refreshes_once_a_day(shop):
    refresh.add_missing_overviews()
    refresh_overview(shop.pk)
    assert not MemberVerdict.objects.exists()
    Overview.objects.update(due_at=timezone.now())
    refresh_overview(shop.pk)
    overview = Overview.objects.get()
    assert overview.levels == {"good": 6, "poor": 1, "caution": 1, "unproven": 1}
    assert timedelta(hours=23) < overview.due_at - timezone.now() <= timedelta(days=1)
