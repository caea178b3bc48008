import json
import logging

import pytest
from django.test import Client

from aggregation.reputation import limits
from oras.models import User
from oras.monitoring.logs import JsonFormatter, PlainFormatter
from tests.portal import PASSWORD, page_of, sign_up

QUERY = {"ratee": "nobody@example.com"}


def test_a_batch_counts_each_look_up_and_pages_share_the_limit(api, browser, settings):
    settings.ORAS_LOOK_UPS_PER_MINUTE = 5
    statuses = [api.post("/api/v1/reputation/batch", {"queries": [QUERY] * n}).status_code for n in (3, 3, 1)]
    assert statuses == [200, 429, 200]
    assert [browser.get(page_of()).status_code for _ in range(2)] == [404, 429]
    refused = api.post("/api/v1/reputation", QUERY)
    assert ("limit of 5" in refused.json()["detail"], int(refused["Retry-After"]) > 0) == (True, True)
    assert sign_up("other").get(page_of()).status_code == 404


def test_processes_together_never_exceed_a_limit(agent, monkeypatch):
    processes, served = [{}, {}, {}], 0
    for turn in range(1200):
        monkeypatch.setattr(limits, "_allowances", processes[turn % 3])
        try:
            limits.spend(agent.pk, "test", 1, 1000)
            served += 1
        except limits.OverLimit:
            pass
    assert served == 1000


def test_the_next_window_starts_afresh(agent, monkeypatch):
    limits.spend(agent.pk, "test", 2, 2)
    with pytest.raises(limits.OverLimit):
        limits.spend(agent.pk, "test", 1, 2)
    monkeypatch.setattr(limits, "WINDOW_SECONDS", 60)
    limits.spend(agent.pk, "test", 2, 2)


def test_guessing_a_password_is_cut_off(client, db):
    sign_up("alex")
    for _ in range(10):
        client.post("/accounts/login/", {"login": "alex", "password": "guess"})
    assert "Too many" in client.post("/accounts/login/", {"login": "alex", "password": PASSWORD}).text


def test_sign_ups_are_limited(db, settings):
    settings.ACCOUNT_RATE_LIMITS = {"signup": "2/h/ip"}
    for number in range(3):
        reply = Client().post(
            "/accounts/signup/", {"username": f"u{number}", "password1": PASSWORD, "password2": PASSWORD}
        )
    assert (reply.status_code, User.objects.count()) == (429, 2)


def test_logs_mask_addresses_even_in_tracebacks():
    error = ValueError("Key (email)=(a.b+c@mail.example.com) exists")
    line = logging.LogRecord(
        "x", logging.ERROR, "", 0, "GET /x?%s", ("a%40example.com",), (ValueError, error, None)
    )
    assert "example.com" not in PlainFormatter().format(line) + JsonFormatter().format(line)
    assert json.loads(JsonFormatter().format(line))["message"] == "GET /x?[address]"
