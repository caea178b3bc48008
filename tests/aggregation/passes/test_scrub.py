from contextlib import ExitStack
from datetime import timedelta

import pytest
from django.db import connection
from django.db.models import F

from aggregation import passes
from aggregation.models import CommunityPass, Pack, PendingScrub, Standing
from aggregation.passes import pass_if_behind, replaying
from aggregation.passes.scrub import request_scrub, scrub_erased, scrub_if_due
from communities.consent import decisions
from tests.portal import record, score, store


@pytest.mark.django_db(transaction=True)
def test_ten_minutes_of_withdrawals_in_a_large_community_start_three_passes_and_none_waits_over_five(
    bazaar, monkeypatch
):
    store(bazaar, *(record(ratee=f"m{number}") for number in range(44)), record(ratee="stays"))
    leaving, starts = [account.ratee for account in bazaar.accounts.exclude(member_id="stays")], []
    replay_all = replaying._replay_all

    def replay_while_people_leave(*arguments):
        starts.append(second)
        if second <= 600:
            decisions.withdraw(leaving.pop(), bazaar)
        replay_all(*arguments)

    monkeypatch.setattr(passes, "LARGE", 0)
    monkeypatch.setattr(replaying, "_replay_all", replay_while_people_leave)
    erased_at, waits = {}, []
    for second in range(0, 1200, 30):
        if second < 600:
            decisions.withdraw(leaving.pop(), bazaar)
            store(bazaar, record(ratee="stays"), finish=False)
        pass_if_behind(bazaar.pk)
        scrub_if_due()
        waiting = set(PendingScrub.objects.values_list("pk", flat=True))
        waits += [second - at for pk, at in erased_at.items() if pk not in waiting]
        erased_at = {pk: erased_at.get(pk, second) for pk in waiting}
        PendingScrub.objects.update(since=F("since") - timedelta(seconds=30))
    assert (starts, max(waits)) == ([300, 600, 900], 300)
    assert (bazaar.accounts.count(), score("bazaar:stays").count) == (45 - 22, 21)
    assert (PendingScrub.objects.count(), CommunityPass.objects.get().ratings) == (0, 23 + 20)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("step", ["packing.current_columns", "replaying.standing_row"])
def test_a_scrub_that_goes_on_through_an_erasure_stores_nothing_of_it(bazaar, monkeypatch, step):
    store(
        bazaar,
        *(record(ratee=name) for name in ("first", "second", "stays")),
        record(ratee="second", rater="first"),
    )
    store(bazaar, record(ratee="second"), finish=False)
    first, second = (bazaar.accounts.get(member_id=name).ratee for name in ("first", "second"))
    decisions.withdraw(first, bazaar)
    PendingScrub.objects.update(since=F("since") - timedelta(minutes=5))
    module, name = step.split(".")
    work, earlier = getattr(getattr(passes, module), name), PendingScrub.objects.get().pk

    def work_and_then_withdraw(*arguments, **options):
        result = work(*arguments, **options)
        decisions.withdraw(second, bazaar)
        return result

    monkeypatch.setattr(f"aggregation.passes.{step}", work_and_then_withdraw)
    scrub_if_due()
    assert PendingScrub.objects.get().pk != earlier
    assert (Pack.objects.count(), Standing.objects.count(), CommunityPass.objects.get().latest) == (1, 1, b"")


def test_a_scrub_counts_the_pass_of_a_worker_that_keeps_the_lease(transactional_db, bazaar, monkeypatch):
    store(bazaar, record(ratee="leaves"), record(ratee="stays"))
    decisions.withdraw(bazaar.accounts.get(member_id="leaves").ratee, bazaar)
    monkeypatch.setattr(passes, "SCRUB_WAITS", 0)
    for waiting in 1, 0:
        store(bazaar, record(ratee="stays"), finish=False)
        PendingScrub.objects.update(since=F("since") - timedelta(minutes=5))
        with passes.PASS.acquire(bazaar.pk):
            scrub_if_due()
        assert PendingScrub.objects.count() == waiting
        pass_if_behind(bazaar.pk)


def test_a_scrub_waits_for_the_ordinary_pass_that_starts_with_it(bazaar, monkeypatch):
    store(bazaar, record(ratee="leaves"), record(ratee="stays"))
    decisions.withdraw(bazaar.accounts.get(member_id="leaves").ratee, bazaar)
    PendingScrub.objects.update(since=F("since") - timedelta(minutes=5))
    with ExitStack() as ordinary_pass:
        ordinary_pass.enter_context(passes.PASS.acquire(bazaar.pk))
        monkeypatch.setattr("time.sleep", lambda seconds: ordinary_pass.close())
        scrub_if_due()
    assert CommunityPass.objects.get().ratings == 1


@pytest.mark.skipif(connection.vendor != "sqlite", reason="Only SQLite's file is rewritten.")
def test_a_scrub_outlasts_another_connections_checkpoint(transactional_db):
    request_scrub()
    refusals = ["SELECT 1, -1, -1"] * 2  # What SQLite answers while another connection runs a checkpoint.

    def refuse_at_first(execute, sql, *arguments):
        return execute(refusals.pop() if "wal_checkpoint" in sql and refusals else sql, *arguments)

    with connection.execute_wrapper(refuse_at_first):
        scrub_erased()
    assert (refusals, PendingScrub.objects.count()) == ([], 0)
