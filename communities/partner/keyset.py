"""Paging through an SQL query's rows in order of last change, so that a client can fetch only what is new.

Rows are ordered by the columns (changed, id). A row's `changed` value is called its stamp. The cursor holds
the last row's stamp and id, so a page can end among rows that share a stamp.

Stamps can be as coarse as a second or a day, so a row written later may get the cursor's stamp and a lower
id, and would be missed. The cursor therefore also carries a hash of the rows already sent with its stamp.
Before paging moves to the next stamp or ends, those rows are hashed again, and are sent again if the hash
differs.
"""

from collections.abc import Iterable, Iterator, Sequence
from hashlib import blake2b
from typing import Any

import msgspec

from communities.adapters.base import Page
from communities.adapters.cursors import read_cursor, write_cursor
from communities.partner.session import Session, SqlRow

# MariaDB uses no index for the second comparison alone.
_AFTER = "changed >= {0} AND (changed, id) > ({0}, {1})"


class _Cursor(msgspec.Struct, array_like=True):
    feed: str
    """A hash of the query, so that a cursor made for another query is recognised and not used."""
    changed: int | float | str | None = None
    id: int | float | str | None = None
    sent: str = ""
    repeating: bool = False
    """Whether the rows with this `changed` value are being sent a second time, because one of them changed.

    They are repeated only once, so that the client always reaches the last page.
    """


class Keyset:
    """Pages through the rows of an SQL query by keyset pagination, ordered by `changed` and then `id`.

    `query` must be in parentheses. `stamped` says whether it has a `changed` column, which tells when each
    row last changed. Without one, all rows count as changed at the same moment.
    """

    def __init__(self, session: Session, query: str, stamped: bool, params: Sequence[Any] = ()) -> None:
        self._session = session
        self._query = query if stamped else f"(SELECT u.*, 0 AS changed FROM {query} AS u)"
        self._stamped = stamped
        self._params = params
        self._feed = _digest("", [query, *params])

    def page(self, cursor: str, limit: int) -> Page:
        place = read_cursor(cursor, _Cursor)
        restarted = bool(cursor) and (place is None or place.feed != self._feed)
        if place is None or restarted:
            place = _Cursor(self._feed)
        if place.id is None:
            rows = list(self._select("1 = 1", [], limit + 1))
        else:
            rows = list(self._select(_AFTER, [place.changed, place.id], limit + 1))
            leaving = len(rows) <= limit or self._stamp(rows[-1]) != place.changed
            if leaving and not place.repeating and self._sent_so_far(place) != place.sent:
                rows = list(self._select("changed >= {}", [place.changed], limit + 1))
                place = _Cursor(self._feed, place.changed, repeating=True)
                restarted = not self._stamped
        more = len(rows) > limit
        for row in rows[:limit]:
            if self._stamp(row) != place.changed:
                place = _Cursor(self._feed, self._stamp(row))
            place.id = self._session.portable(row["id"])
            place.sent = _digest(place.sent, row.values())
        place.repeating = place.repeating and more
        return Page(rows[:limit], write_cursor(place), more, restarted)

    def _stamp(self, row: SqlRow) -> Any:
        return self._session.portable(row["changed"])

    def _sent_so_far(self, place: _Cursor) -> str:
        sent = ""
        for row in self._select("changed = {} AND id <= {}", [place.changed, place.id]):
            sent = _digest(sent, row.values())
        return sent

    def _select(self, condition: str, values: list[Any], limit: int | None = None) -> Iterator[SqlRow]:
        params = [*self._params, *values]
        markers = [f"{self._session.marker}{n + 1}" for n in range(len(self._params), len(params))]
        sql = (
            f"SELECT * FROM {self._query} AS q WHERE changed IS NOT NULL AND id IS NOT NULL "
            f"AND {condition.format(*markers)} ORDER BY changed, id"
        )
        return self._session.rows(sql if limit is None else f"{sql} LIMIT {limit:d}", params)


def _digest(before: str, values: Iterable[Any]) -> str:
    return blake2b(repr([before, *values]).encode(), digest_size=10).hexdigest()
