import json
import logging
import math
from datetime import timedelta

import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from communities.feedback import counters
from communities.models import CommunityState
from communities.pull import pull_now
from oras.monitoring.logs import JsonFormatter
from oras.runtime.datadir import private_folder
from tests.communities.adapters.standins.server import Answer
from tests.portal import ALEX, record


@pytest.fixture
def prometheus(settings):
    settings.ORAS_METRICS_TOKEN = "for-prometheus"
    private_folder(settings.ORAS_DATA_DIR / "metrics")
    return Client(headers={"Authorization": "Bearer for-prometheus"})


def gauges(prometheus):
    families = text_string_to_metric_families(prometheus.get("/metrics").text)
    return {sample.name: sample.value for family in families for sample in family.samples}


def test_a_portal_with_a_migration_pending_is_alive_but_not_ready(client, db):
    assert client.get("/readyz").json() == {"status": "ok"}
    MigrationRecorder(connection).migration_qs.filter(app="communities").delete()
    reply = client.get("/readyz")
    assert (reply.status_code, reply.json()) == (503, {"status": "migrations pending"})
    assert client.get("/healthz").json() == {"status": "ok"}


@pytest.mark.parametrize(("token", "sent"), [("", ""), ("", "Bearer "), ("right", ""), ("right", "Bearer é")])
def test_metrics_are_not_public(client, db, settings, token, sent):
    settings.ORAS_METRICS_TOKEN = token
    reply = client.get("/metrics", headers={"Authorization": sent})
    assert (reply.status_code, reply.text) == (404, client.get("/nowhere").text)


def test_metrics_show_the_lag_and_the_errors_of_pulls(prometheus, feed):
    assert gauges(prometheus)["oras_pull_lag_seconds"] == math.inf
    errors = counters._ERRORS.labels("shop")._value
    before = errors.get()
    feed.before = lambda request: Answer(status=500)
    pull_now(feed.community)
    now = timezone.now()
    CommunityState.objects.update(synced_at=now - timedelta(days=2), due_at=now - timedelta(days=1))
    assert gauges(prometheus) == {
        "oras_database_up": 1,
        "oras_pull_lag_seconds": pytest.approx(2 * 86_400, abs=600),
        "oras_pull_overdue_seconds": pytest.approx(86_400, abs=600),
        "oras_pull_failures": 1,
    }
    assert errors.get() == before + 1


def test_timing_a_request_makes_no_query(prometheus, db):
    with CaptureQueriesContext(connection) as queries:
        prometheus.get("/healthz")
    assert not queries


def test_a_pull_logs_its_facts(feed, caplog):
    feed.consent(ALEX)
    feed.feedback += [record(), record(ratee="stranger")]
    with caplog.at_level(logging.INFO, "communities"):
        pull_now(feed.community)
    [line] = [json.loads(JsonFormatter().format(each)) for each in caplog.records]
    assert {"community": "shop", "added": 1, "no_consent": 1, "finished": True}.items() <= line.items()


def test_a_database_that_can_only_be_read_is_not_ready(client, transactional_db):
    switch = "PRAGMA query_only" if connection.vendor == "sqlite" else "SET default_transaction_read_only"
    connection.cursor().execute(f"{switch} = on")
    try:
        reply = client.get("/readyz")
    finally:
        connection.cursor().execute(f"{switch} = off")
    assert (reply.status_code, reply.json()) == (503, {"status": "database not writable"})
    assert client.get("/readyz").json() == {"status": "ok"}
