from types import SimpleNamespace

import pytest

from communities.partner.check import check_endpoint
from tests.communities.adapters.standins.server import Answer, StandIn

TOKEN = "test-token"


class Partner(StandIn):
    """A plain endpoint written apart from the reference server, with one quirk at most."""

    def __init__(self, quirk=""):
        super().__init__()
        self.quirk, self.used = quirk, set()
        self.members = [{"id": name, "consent": name != "cy"} for name in ("ann", "bo", "cy")]
        ratees = ["ann", "bo", "ann", "cy", "ann", "ann"]
        self.feedback = [{"id": n, "ratee": ratee, "value": 0, "time": 5} for n, ratee in enumerate(ratees)]

    def answer(self, request):
        quirk, query, given = self.quirk, request.query, request.headers["Authorization"]
        if quirk == "open" or (quirk == "any token" and given):
            given = f"Bearer {TOKEN}"
        if given != f"Bearer {TOKEN}" or quirk == "other token":
            return Answer(status=401)
        if quirk == "throttles" and len(self.requests) % 5 == 0:
            return Answer(status=429, headers={"Retry-After": 0})
        if quirk == "grows" and len(self.requests) % 3 == 0:
            self.feedback.append({"id": len(self.feedback), "ratee": "bo", "value": 1, "time": 6})
        rows = self.members if request.path == "/members" else self.rows(query.get("member"))
        start, limit = int(query.get("cursor", 0)), int(query["limit"])
        if quirk == "cursors wear out" and start and (key := (request.path, query.get("member"), start)):
            start = len(rows) if key in self.used else start
            self.used.add(key)
        if quirk == "starts over" and start == len(rows):
            start = 0
        end = min(start + {"ignores limit": 99, "odd": 1}.get(quirk, limit), len(rows))
        page = {"items": [row for row in rows[start:end] if row], "cursor": str(end), "more": end < len(rows)}
        return page | {
            "no more": {"more": None},
            "bad time": {"items": [item | {"time": "yesterday"} for item in page["items"]]},
            "stuck": {"cursor": "1", "more": True},
            "endless": {"cursor": str(len(self.requests)), "more": True},
            "skips": {"cursor": str(end + page["more"])},
            "no last cursor": {} if page["more"] else {"cursor": None},
        }.get(quirk, {})

    def rows(self, member):
        leaks = self.quirk == "leaks" or (self.quirk == "leaks by name" and member)
        rows = [row for row in self.feedback if leaks or row["ratee"] != "cy"]
        if member and self.quirk != "ignores member":
            rows = [row for row in rows if row["ratee"] == member][self.quirk == "forgets the past" :]
        if self.quirk == "odd":  # Empty pages, then an edit and a retraction of what was listed.
            changes = [row | {"value": 1} for row in rows[:1]] + [{"id": 2, "retracted": True}]
            rows = [None, None, *rows, None, *changes, None]
        return rows


def findings(partner, seconds=20):
    with partner:
        return {finding.check: finding for finding in check_endpoint(partner.url, TOKEN, seconds)}


@pytest.mark.parametrize("quirk", ["", "odd", "throttles", "grows"])
def test_a_lawful_server_passes(quirk):
    found = findings(Partner(quirk))
    assert [finding.status for finding in found.values()] == ["ok"] * 6, found


@pytest.mark.parametrize(
    ("quirk", "check", "cause"),
    [
        ("open", "auth", "no token"),
        ("any token", "auth", "a wrong token"),
        ("other token", "auth", "refused the token"),
        ("no more", "shape", '"more" must be'),
        ("bad time", "shape", "time: 'yesterday'"),
        ("stuck", "shape", "same cursor twice"),
        ("ignores limit", "paging", "limit=1"),
        ("skips", "paging", "between pages"),
        ("starts over", "resuming", "starts over"),
        ("no last cursor", "resuming", "starts over"),
        ("cursors wear out", "resuming", "second time"),
        ("ignores member", "member filter", "other members"),
        ("forgets the past", "member filter", "leaves out 1"),
        ("leaks", "consent", "1 members"),
        ("leaks by name", "consent", "1 members"),
    ],
)
def test_a_broken_server_is_told_what_to_mend(quirk, check, cause):
    first = next(finding for finding in findings(Partner(quirk)).values() if finding.status != "ok")
    assert (first.check, first.status) == (check, "failed")
    assert cause in first.detail
    assert "To fix it: " in first.detail


def test_what_an_empty_feed_cannot_show_is_skipped_rather_than_passed():
    partner = Partner()
    partner.members, partner.feedback = [], []
    assert [finding.status for finding in findings(partner).values()] == ["ok", "ok", *["skipped"] * 4]


def test_a_feed_that_never_ends_fails(monkeypatch):
    monkeypatch.setattr("communities.partner.probe.MAX_IDLE_PAGES", 5)
    shape = findings(Partner("endless"))["shape"]
    assert (shape.status, "nothing new" in shape.detail) == ("failed", True)


@pytest.mark.parametrize(("quirk", "status"), [("", "unfinished"), ("bad time", "failed")])
def test_running_out_of_time_is_no_failure_unless_a_fault_was_seen(monkeypatch, quirk, status):
    partner = Partner(quirk)
    partner.feedback *= 1_000
    clock = SimpleNamespace(monotonic=lambda: 10 * len(partner.requests))  # The token takes six requests.
    monkeypatch.setattr("communities.partner.probe.time", clock)
    found = findings(partner, seconds=85)
    assert [finding.status for finding in found.values()] == ["ok", status, *["skipped"] * 4]
