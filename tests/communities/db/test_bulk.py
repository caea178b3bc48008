from collections import Counter

import pytest
from django.db import OperationalError, connection

from communities.db import analyze, bulk
from communities.models import Address, Ratee
from tests.portal import add_community, record, store

on_postgresql = pytest.mark.skipif(connection.vendor != "postgresql", reason="Only PostgreSQL needs it.")


@pytest.mark.parametrize("count", [0, 1, 332, 333, 334, 666, 700])
def test_every_row_is_inserted_in_order_however_they_divide_into_statements(db, count):
    ratee = Ratee.objects.create().pk
    rows = [(f"{n}%s@example.com", ratee, n % 2 == 0) for n in range(count)]
    bulk.insert(Address, ["email", "ratee_id", "verified"], iter(rows))
    assert list(Address.objects.order_by("pk").values_list("email", "ratee_id", "verified")) == rows


@on_postgresql
def test_the_planner_learns_of_a_community_each_time_it_doubles(
    bazaar, monkeypatch, django_capture_on_commit_callbacks
):
    monkeypatch.setattr(analyze, "FIRST_AT", 10)
    monkeypatch.setattr(analyze, "_added", Counter())
    known, tables = [], ["communities_feedback", "communities_account"]
    for batch in range(1, 10):
        with django_capture_on_commit_callbacks(execute=True):
            store(bazaar, *(record(ratee=f"member {batch}.{n}") for n in range(10)), finish=False)
        with connection.cursor() as cursor:
            cursor.execute("SELECT reltuples FROM pg_class WHERE relname = ANY(%s)", [tables])
            known.append({rows for (rows,) in cursor})
    assert known == [{10}, {20}, {20}, {40}, {40}, {40}, {40}, {80}, {80}]


@on_postgresql
def test_a_failed_analysis_is_logged_and_stops_no_intake(transactional_db, monkeypatch, caplog):
    def refuse(execute, sql, *arguments):
        if sql.startswith("ANALYZE"):
            raise OperationalError("statement timeout")
        return execute(sql, *arguments)

    monkeypatch.setattr(analyze, "FIRST_AT", 1)
    monkeypatch.setattr(analyze, "_added", Counter())
    with connection.execute_wrapper(refuse):
        assert store(add_community("bazaar"), record(), finish=False).added == 1
    assert "statement timeout" in caplog.text
