"""Two web processes, two workers and the scheduler, on a PostgreSQL and a Redis that are made to fail."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from threading import Event

import pytest
from prometheus_client.parser import text_string_to_metric_families

from communities.pull.time_slice import UNBROKEN_AT_ONCE
from tests.portal import ALEX
from tests.system import inside
from tests.system.busy_partner import BusyPartner
from tests.system.installation import eventually, needs_services
from tests.system.services import PostgreSQL, Redis
from tests.system.stack import METRICS_TOKEN, Stack

pytestmark = needs_services
THREADS = 16
"""Of both workers together."""


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with ExitStack() as started:
        postgresql, redis = started.enter_context(PostgreSQL()), started.enter_context(Redis())
        shop, *large = (started.enter_context(BusyPartner(f"shop{n}")) for n in range(THREADS + 2))
        timing = {"ORAS_LEASE_SECONDS": "3", "ORAS_SLICE_SECONDS": "0.5"}
        folder = tmp_path_factory.mktemp("stack")
        stack = started.enter_context(Stack(folder, postgresql.url, redis.url, **timing))
        stack.postgresql, stack.redis, stack.shop, stack.large = postgresql, redis, shop, large
        stack.run(*stack.command_of("migrate"))
        shop.trade(200)
        stack.key, stack.session = stack.call(inside.set_up, [each.address for each in (shop, *large)])
        stack.up()
        shop.assert_copied_to(stack, stack.key)
        yield stack


@contextmanager
def during_a_pull(stack):
    """The block runs between two pages. After it, the portal has to catch up with no help."""
    shop, reached, carry_on = stack.shop, Event(), Event()

    def hold_halfway(request):
        if request.query.get("cursor") == halfway:
            reached.set()
            carry_on.wait(60)

    halfway = str(len(shop.feedback) + 2 * shop.page_size)
    shop.trade(200)
    shop.before = hold_halfway
    shop.make_due(stack)
    assert reached.wait(60)
    try:
        yield carry_on.set
    finally:
        carry_on.set()
    shop.assert_copied_to(stack, stack.key)
    assert [each.poll() for processes in stack.processes.values() for each in processes] == [None] * 4


def look_ups(stack, count=24):
    """Each on a connection of its own, so that they reach every process and thread."""
    headers = stack.headers | {"Authorization": f"Bearer {stack.key}", "Connection": "close"}

    def look_up(_):
        return stack.http.post(f"{stack.url}/api/v1/reputation", json={"ratee": ALEX}, headers=headers)

    with ThreadPoolExecutor(8) as threads:
        return Counter(reply.status_code for reply in threads.map(look_up, range(count)))


def metric(stack, name, **labels):
    headers = {"Authorization": f"Bearer {METRICS_TOKEN}", "Host": "web:8000", "Connection": "close"}
    families = text_string_to_metric_families(stack.http.get(f"{stack.url}/metrics", headers=headers).text)
    samples = [sample for family in families for sample in family.samples if sample.name == name]
    assert samples
    return sum(each.value for each in samples if labels.items() <= each.labels.items())


def test_the_container_is_healthy_and_pages_need_https(stack):
    assert stack.is_healthy()
    plain = stack.http.get(f"{stack.url}/", headers={"Host": "oras.example"})
    assert plain.headers["Location"] == "https://oras.example/"
    assert "max-age" in stack.http.get(stack.url, headers=stack.headers).headers["Strict-Transport-Security"]


def test_metrics_and_logs_add_up_over_all_processes(stack):
    eventually(
        lambda: len(list((stack.folder / "data/metrics").glob("histogram_*"))) >= 2 or not look_ups(stack)
    )
    before = metric(stack, "oras_request_seconds_count", route="api_reputation")
    assert look_ups(stack, 40) == {200: 40}
    assert {metric(stack, "oras_request_seconds_count", route="api_reputation") for _ in range(6)} == {
        before + 40
    }

    kept = len(stack.shop.current)
    added, removed = (
        metric(stack, "oras_records_total", community="shop0", result=result)
        for result in ("added", "removed")
    )
    pulls = [line for line in stack.logs() if line.get("community") == "shop0"]
    assert added - removed == sum(line["added"] - line["removed"] for line in pulls) == kept


def test_a_task_delivered_many_times_to_two_workers_reads_each_page_once(stack):
    shop, start = stack.shop, len(stack.shop.feedback)
    shop.trade(200)
    shop.requests.clear()
    stack.call(inside.deliver, shop.slug, 2 * THREADS)
    shop.assert_copied_to(stack, stack.key)
    cursors = [int(request.query["cursor"]) for request in shop.requests if request.path == "/feedback"]
    assert cursors == list(range(start, start + 200, shop.page_size))


def test_a_worker_that_stalls_past_its_lease_is_replaced_and_then_writes_nothing(stack):
    shop, stalled, wake = stack.shop, Event(), Event()

    def stall_once(request):
        if request.path == "/feedback" and not stalled.is_set():
            stalled.set()
            wake.wait(60)
            return {"items": [outdated], "cursor": "1", "more": True}
        return None

    outdated = next(iter(shop.current.values())) | {"time": 1}
    shop.trade(100)
    shop.before = stall_once
    shop.make_due(stack)
    shop.assert_copied_to(stack, stack.key)
    shop.requests.clear()
    wake.set()
    time.sleep(1)  # Nothing is to happen, so there is nothing to wait for.
    assert shop.requests == []
    shop.assert_copied_to(stack, stack.key)


def test_flushing_redis_loses_nothing(stack):
    with during_a_pull(stack) as carry_on:
        carry_on()
        for _ in range(10):
            stack.redis.flush()
            time.sleep(0.1)
        assert look_ups(stack) == {200: 24}


@pytest.mark.parametrize("fault", ["frozen", "down"])
def test_look_ups_and_pages_work_without_redis(stack, fault):
    assert stack.submit(stack.session, "/manage/shop1/pull/").status_code == 302
    with during_a_pull(stack) as carry_on, getattr(stack.redis, fault)():
        carry_on()
        assert look_ups(stack) == {200: 24}
        assert stack.is_healthy()
        reply = stack.submit(stack.session, "/manage/shop1/pull/")
        assert reply.status_code == 302


def test_the_first_requests_after_a_postgresql_restart_work(stack):
    assert look_ups(stack) == {200: 24}
    with during_a_pull(stack):
        with stack.postgresql.down():
            pass
        assert look_ups(stack) == {200: 24}


def test_without_postgresql_the_portal_is_alive_but_not_ready(stack):
    with during_a_pull(stack) as carry_on, stack.postgresql.down():
        carry_on()
        assert stack.http.get(f"{stack.url}/healthz").json() == {"status": "ok"}
        assert not stack.is_healthy()
        assert look_ups(stack) == {503: 24}
        assert metric(stack, "oras_database_up") == 0
    assert stack.is_healthy()
    assert metric(stack, "oras_database_up") == 1


def test_more_endless_full_reads_than_threads_do_not_starve_a_small_community(stack):
    def endless(request):
        if request.path == "/feedback":
            time.sleep(0.2)
            number = time.time_ns()
            return {"items": [{"id": str(number), "retracted": True}], "cursor": str(number), "more": True}
        return None

    for partner in stack.large:
        partner.before = endless
        partner.requests.clear()
        partner.make_due(stack, full=True)
    eventually(lambda: all(partner.requests for partner in stack.large), 30)
    with during_a_pull(stack):
        pass
    from_start = [
        each for each in stack.large if any(not request.query.get("cursor") for request in each.requests)
    ]
    assert 0 < len(from_start) <= 2 * UNBROKEN_AT_ONCE
    for partner in stack.large:
        partner.before = lambda request: {"items": [], "cursor": "0", "more": False}


def test_a_worker_that_is_told_to_stop_hands_its_pull_over(stack):
    with during_a_pull(stack):
        for worker in stack.processes["worker"]:
            worker.terminate()
        assert [worker.wait(30) for worker in stack.processes["worker"]] == [0, 0]
        assert stack.sql(f"SELECT job FROM communities_lease WHERE {stack.shop.where()}") == []
        stack.start_all("worker")
