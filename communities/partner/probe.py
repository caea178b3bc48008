"""The HTTP client with which `partner check` reads a community's server, within one overall time limit."""

import time
from dataclasses import dataclass, field
from typing import Any

from communities.adapters.base import Connection, Page, PartnerError
from communities.adapters.http.client import MAX_SECONDS
from communities.adapters.http.reply import Reply
from communities.adapters.protocol import LIMIT, MAX_IDLE_PAGES, ProtocolAdapter, read_page
from communities.feedback.records import BadRecord, Record, parse_member, parse_record

TRIES = 3


class Fault(Exception):
    """The server under test breaks the partner protocol. The message says how, and how to fix it."""

    def __init__(self, problem: str, remedy: str) -> None:
        super().__init__(f"{problem} To fix it: {remedy}")


class OutOfSeconds(Exception):
    """The check has run out of time, which does not mean that the endpoint is faulty."""


@dataclass
class Reading:
    """The result of fetching every page of a server's /members or /feedback list, for `partner check`."""

    latest: dict[str, Any] = field(default_factory=dict)
    """The latest state of each listed id: a member's consent, a rating's ratee, or None if retracted."""
    pages: list[tuple[list[str], str]] = field(default_factory=list)
    """Each page's ids and cursor."""
    ratees: set[str] = field(default_factory=set)
    bad: list[str] = field(default_factory=list)
    longest: int = 0

    @property
    def cursor(self) -> str:
        return self.pages[-1][1]

    @property
    def live(self) -> dict[str, Any]:
        return {id_: value for id_, value in self.latest.items() if value is not None}

    def refuse_bad_items(self, feed: str) -> None:
        if self.bad:
            raise Fault(
                f"/{feed} has {len(self.bad):,} unusable items. The first: {self.bad[0]}.",
                "give that field the form that docs/reference/protocol.md describes.",
            )

    def add(self, feed: str, page: Page) -> None:
        ids = []
        for item in page.items:
            try:
                if feed == "members":
                    member = parse_member(item)
                    id_, self.latest[member.id] = member.id, member.consent
                else:
                    record = parse_record(item)
                    id_ = str(record.id)
                    self.latest[id_] = record.ratee if isinstance(record, Record) else None
                    self.ratees.update(filter(None, [self.latest[id_]]))
                ids.append(id_)
            except BadRecord as error:
                self.bad.append(str(error))
        self.pages.append((ids, page.cursor))
        self.longest = max(self.longest, len(page.items))


class Probe:
    def __init__(self, url: str, token: str, seconds: float) -> None:
        self._url = url
        self._token = token
        self._seconds = seconds
        self._deadline = time.monotonic() + seconds

    def ask(self, feed: str, cursor: str = "", *, token: str | None = None, **query: Any) -> Reply:
        token = self._token if token is None else token
        adapter = ProtocolAdapter(Connection(url=self._url, token=token, allow_private=True))
        try:
            for attempt in range(1, TRIES + 1):
                adapter.client.seconds = min(MAX_SECONDS, self._time_left())
                reply = adapter.ask(feed, cursor, **query)
                wait = reply.failure().retry_after if reply.status in (429, 503) else None
                if wait is None or attempt == TRIES or wait >= self._time_left():
                    break
                time.sleep(wait)
        except PartnerError as error:
            self._time_left()
            raise Fault(f"/{feed}: {error}", "check the URL, and that the server answers promptly.") from None
        finally:
            adapter.close()
        return reply

    def read(self, feed: str, cursor: str = "", *, member: str = "", limit: int = LIMIT) -> Reading:
        reading, seen, idle = Reading(), {cursor}, 0
        while True:
            try:
                page = read_page(self.ask(feed, cursor, member=member, limit=limit), "")
            except OutOfSeconds:
                reading.refuse_bad_items(feed)
                raise
            except PartnerError as error:
                raise Fault(
                    f"/{feed}: {error}",
                    'answer 200 with {"items": [...], "cursor": "...", "more": true or false}, '
                    "also for a cursor used before and for an unknown member.",
                ) from None
            known = len(reading.latest) + len(reading.bad)
            reading.add(feed, page)
            idle = idle + 1 if len(reading.latest) + len(reading.bad) == known else 0
            cursor = page.cursor
            if not page.more:
                return reading
            if cursor in seen:
                raise Fault(
                    f"/{feed} gave the same cursor twice while more was true, so it would never end.",
                    "move the cursor past every row looked at, and set more to false at the end.",
                )
            if idle > MAX_IDLE_PAGES:
                raise Fault(
                    f"/{feed} sent {MAX_IDLE_PAGES:,} pages in a row with nothing new in them.",
                    "set more to false at the end of a feed.",
                )
            seen.add(cursor)

    def _time_left(self) -> float:
        left = self._deadline - time.monotonic()
        if left <= 0:
            raise OutOfSeconds(f"It did not finish within {self._seconds:g} seconds. Raise --seconds.")
        return left
