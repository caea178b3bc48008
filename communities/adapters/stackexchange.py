"""The adapter that fetches the votes on a user's posts at one Stack Exchange site, as ratings.

The votes come from the user's public reputation history, in version 2.3 of the API.
"""

import html
import re
import time
from contextlib import suppress
from typing import Any

import msgspec
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from communities.adapters.base import (
    AccountError,
    Identity,
    Option,
    Page,
    PartnerError,
    ProvesByCode,
    Quota,
    Throttled,
)
from communities.adapters.cursors import read_cursor, write_cursor
from communities.adapters.http.adapter import HttpAdapter, public_text
from communities.adapters.http.reply import dig, list_in, wait_of
from communities.adapters.stackexchange_votes import Event, Pending, ratings

PAGE_SIZE = 100
KEYLESS_PAGES = 25
MAX_SLEEP = 30


class _Cursor(msgspec.Struct):
    since: int = 0
    """The time of the newest reputation event when the user's history was last read to its end."""
    newest: int = 0
    page: int = 1
    oldest: int | None = None
    held: list[Event] = []
    """The reputation events with the oldest timestamp read so far, which are not yet turned into ratings.

    Events of the same second must be handled together, and the next page may have more of them.
    """
    pending: Pending = {}


class _Event(msgspec.Struct):
    creation_date: int
    reputation_history_type: str
    post_id: int | None = None
    reputation_change: int | None = None


class StackExchangeAdapter(HttpAdapter, ProvesByCode):
    name = "stackexchange"
    label = "Stack Exchange"
    default_url = "https://api.stackexchange.com/2.3"
    default_scale = "thumbs"
    options = {"site": Option(gettext_lazy("The site's API name, such as superuser."), "stackoverflow")}
    name_label = gettext_lazy("User number or profile link")
    # Translators: completes "Put this code in ... and save it."
    code_place = gettext_lazy("the About me or Location of your profile")

    def quota(self) -> Quota:
        """Return the daily limit on requests, which Stack Exchange counts by IP address over all forums."""
        return Quota(f"{self.url} with a key", 10_000) if self.connection.token else Quota(self.url, 300)

    def profile(self, name: str) -> tuple[Identity, str]:
        number = re.fullmatch(r"(?:.*/(?:users|u)/)?([0-9]{1,10})(?:[/?#].*)?", name.strip())
        if not number:
            raise AccountError(_("Give the number after /users/ in your profile's link."), permanent=True)
        params = {"site": self.option("site")}
        with suppress(PartnerError):  # Without the filter, a code in the location still works.
            if made := dig(self._get("/filters/create", {"include": "user.about_me"}), "items", 0, "filter"):
                params["filter"] = str(made)
        user = dig(self._get(f"/users/{number[1]}", params), "items", 0)
        if not isinstance(dig(user, "user_id"), int):
            raise AccountError(_("The site has no user with that number."), permanent=True)
        identity = Identity(str(user["user_id"]), html.unescape(public_text(user, "display_name")))
        return identity, html.unescape(public_text(user, "about_me", "location", "website_url"))

    def history(self, account: Identity, cursor: str) -> Page:
        place = read_cursor(cursor, _Cursor) or _Cursor()
        events, bad, more, wait = self._events(account, place.page)
        # New events push old ones onto the next page, where they must not count again.
        if events and place.oldest is not None and events[0].time > place.oldest:
            place.held = []
            events = [event for event in events if event.time <= place.oldest]
        elif events and events[0] in place.held:
            wait = self._drop_moved(account, place, wait)
        events = place.held + events
        place.oldest = events[-1].time if events else place.oldest
        place.newest = max([place.newest, place.since, *(event.time for event in events)])
        place.held = [event for event in events if more and event.time == place.oldest]
        whole = events[: len(events) - len(place.held)]
        items = [*ratings(whole, place.pending, self.option("site"), account.member_id), *bad]
        # A new reversal may concern a vote from long before the last pull.
        searching = any(newest >= place.since for _, newest in place.pending.values())
        more = more and (searching or not events or events[-1].time >= place.since)
        place.page += 1
        return Page(items, write_cursor(place if more else _Cursor(since=place.newest)), more, wait=wait)

    def _drop_moved(self, account: Identity, place: _Cursor, wait: float) -> float:
        """Remove from `place.held` the events that the current page repeats. Return the seconds to wait next.

        `place.held` has the last events of the previous page, and new events can push those onto the current
        page. Identical events on both sides of the boundary may thus be two votes, or one vote seen twice.
        Fetching the previous page again shows which.
        """
        if wait > MAX_SLEEP:
            raise Throttled(_("Stack Exchange asks for a pause."), retry_after=wait)
        time.sleep(wait)
        previous, _bad, _more, wait = self._events(account, place.page - 1)
        still_there = sum(event.time == place.oldest for event in previous)
        moved = min(len(place.held), PAGE_SIZE) - still_there
        place.held = place.held[: len(place.held) - moved]
        return wait

    def _events(self, account: Identity, page: int) -> tuple[list[Event], list[Any], bool, float]:
        """Fetch one page of a user's reputation history.

        Return its events (newest first), a placeholder for each unreadable event, whether more pages follow,
        and the seconds to wait before the next request.
        """
        if page > KEYLESS_PAGES and not self.connection.token:
            raise AccountError(
                _(
                    "Without an API key, Stack Exchange lists only %(limit)s events of an account. "
                    "Give the community a key as its token."
                )
                % {"limit": f"{KEYLESS_PAGES * PAGE_SIZE:,}"},
                permanent=True,
            )
        params = {"site": self.option("site"), "page": page, "pagesize": PAGE_SIZE}
        data = self._get(f"/users/{account.member_id}/reputation-history", params)
        if not isinstance(data.get("has_more"), bool):
            raise PartnerError(_("The reply does not say whether more pages follow."))
        events, bad = [], []
        for item in list_in(data, "items"):
            try:
                event = msgspec.convert(item, _Event)
            except msgspec.ValidationError:
                bad.append({"ratee": account.member_id})  # Ingest sets it aside, where an admin sees it.
            else:
                kind, points = event.reputation_history_type, event.reputation_change or 0
                events.append(Event(event.creation_date, kind, event.post_id or 0, points))
        if data["has_more"] and not events:
            raise PartnerError(_("Stack Exchange promised more events, but sent none that can be read."))
        events.sort(key=lambda event: -event.time)
        return events, bad, data["has_more"], wait_of(data.get("backoff")) or 0.0

    def _get(self, path: str, params: dict[str, Any]) -> dict[str, Any]:
        key = {"key": self.connection.token} if self.connection.token else {}
        reply = self.client.send(self.url, path, params=params | key)
        error = reply.peek("error_id")
        if not isinstance(error, int):
            data = reply.json()
            self.meter.report(data.get("quota_remaining"), data.get("quota_max"))
            return data
        # Every error comes as HTTP 400, and only error_id tells a throttle from a mistake.
        wait = re.search(r"(\d+) seconds", str(reply.peek("error_message")))
        raise (Throttled if error == 502 else PartnerError)(
            reply.with_quote(_("Stack Exchange reported error %(error)s.") % {"error": error}),
            permanent=error < 500,
            retry_after=wait_of(wait[1] if wait else 60) if error == 502 else None,
        )
