"""Fetching a feed page by page, with retries and with checks that it will end."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from django.utils.translation import gettext as _

from communities.adapters.base import Page, PartnerError, Throttled
from communities.adapters.protocol import MAX_IDLE_PAGES
from communities.db.batches import RECORDS_AT_ONCE
from communities.feedback.records import is_storable

RETRY_PAUSES = (0.5, 1.5)
LONGEST_RETRY_PAUSE = 5
LONGEST_WAIT = 60
FULL_PAGE = 1_000
GATHER_SECONDS = 1


def walk(fetch: Callable[[str], Page], cursor: str) -> Iterator[Page]:
    """Yield a feed's pages from `cursor` to the end. Raise PartnerError if the feed would never end."""
    visited, contents, idle = {cursor}, set(), 0
    while True:
        page = _with_retries(fetch, cursor)
        if not is_storable(page.cursor):
            raise PartnerError(_("The feed's cursor holds a NUL or a broken Unicode character."))
        if page.more and page.cursor in visited and not (page.restarted and len(visited) == 1):
            raise PartnerError(
                _("The feed says there is more, but its cursor repeats, so it would never end.")
            )
        content = hash(ascii((page.items[:1], page.items[-1:])))
        idle = idle + 1 if not page.items or content in contents else 0
        if idle > MAX_IDLE_PAGES:
            raise PartnerError(
                _("The feed sent %s pages in a row with nothing new in them.") % f"{MAX_IDLE_PAGES:,}"
            )
        contents.add(content)
        yield page
        if page.wait > LONGEST_WAIT:
            raise Throttled(_("The service asked the portal to wait."), retry_after=page.wait)
        time.sleep(page.wait)
        if not page.more:
            return
        cursor = page.cursor
        visited.add(cursor)


def gathered(pages: Iterator[Page]) -> Iterator[Page]:
    """Merge large feed pages that arrive in quick succession, since one big page is stored much faster."""
    waiting: Page | None = None
    since = time.monotonic()
    try:
        for page in pages:
            if waiting and page.restarted:
                yield waiting
            elif waiting:
                page = replace(page, items=[*waiting.items, *page.items], restarted=waiting.restarted)
            waiting = page
            size, quick = len(page.items), time.monotonic() - since < GATHER_SECONDS
            if not (page.more and quick and not page.wait and FULL_PAGE <= size < RECORDS_AT_ONCE):
                yield page
                waiting, since = None, time.monotonic()
    except PartnerError:
        if waiting:
            yield waiting
        raise


def _with_retries(fetch: Callable[[str], Page], cursor: str) -> Page:
    for pause in RETRY_PAUSES:
        try:
            return fetch(cursor)
        except PartnerError as error:
            if error.permanent or (error.retry_after or 0) > LONGEST_RETRY_PAUSE:
                raise
            time.sleep(max(pause, error.retry_after or 0))
    return fetch(cursor)
