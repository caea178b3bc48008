from contextlib import ExitStack
from datetime import timedelta

import pytest
from django.db.models import F

from aggregation import passes
from aggregation.models import CommunityPass, PendingScrub
from aggregation.passes import pass_if_behind, replaying
from aggregation.passes.scrub import scrub_if_due
from communities.consent import decisions
from tests.portal import record, score, store


@pytest.mark.django_db(transaction=True)
def test_ten_minutes_of_withdrawals_in_a_large_community_start_three_passes_over(bazaar, monkeypatch):
    store(bazaar, *(record(ratee=f"m{number}") for number in range(44)), record(ratee="stays"))
    leaving, starts = [account.ratee for account in bazaar.accounts.exclude(member_id="stays")], []
    replay_all = replaying._replay_all

    def interrupted_while_people_leave(*arguments):
        starts.append(second)
        if second <= 600:
            decisions.withdraw(leaving.pop(), bazaar)
        replay_all(*arguments)

    monkeypatch.setattr(passes, "LARGE", 0)
    monkeypatch.setattr(replaying, "_replay_all", interrupted_while_people_leave)
    for second in range(0, 1200, 30):
        if second < 600:
            decisions.withdraw(leaving.pop(), bazaar)
            store(bazaar, record(ratee="stays"), finish=False)
        pass_if_behind(bazaar.pk)
        scrub_if_due()
        PendingScrub.objects.update(since=F("since") - timedelta(seconds=30))
    assert starts == [300, 600, 900]
    assert (bazaar.accounts.count(), score("bazaar:stays").count) == (45 - 22, 21)
    assert (PendingScrub.objects.count(), CommunityPass.objects.get().ratings) == (0, 23 + 20)


def test_a_scrub_waits_for_the_ordinary_pass_that_starts_with_it(bazaar, monkeypatch):
    store(bazaar, record(ratee="leaves"), record(ratee="stays"))
    decisions.withdraw(bazaar.accounts.get(member_id="leaves").ratee, bazaar)
    PendingScrub.objects.update(since=F("since") - timedelta(minutes=5))
    with ExitStack() as ordinary_pass:
        ordinary_pass.enter_context(passes.PASS.acquire(bazaar.pk))
        monkeypatch.setattr("time.sleep", lambda seconds: ordinary_pass.close())
        scrub_if_due()
    assert CommunityPass.objects.get().ratings == 1
