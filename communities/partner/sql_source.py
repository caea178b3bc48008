"""Serving members and ratings from a community's own database, for `partner serve`.

The community writes one SQL query for each of the two (docs/reference/partners.md).
"""

import json
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

from communities.adapters.base import Page
from communities.feedback.records import (
    BadRecord,
    as_number,
    is_address,
    leniently,
    parse_member,
    parse_record,
)
from communities.partner.config import read_config
from communities.partner.database import Database
from communities.partner.keyset import Keyset
from communities.partner.session import Session, SqlRow
from communities.partner.source import CONSENTING, SourceError, feedback_item, member_item, warn

_REQUIRED = {"members": ("id", "consent"), "feedback": ("id", "ratee", "value", "time")}
_DIMENSION = "dimension_"


class SqlSource:
    """Provides pages of members and of ratings, from the two SQL queries in a configuration file.

    This class leaves out the ratings of members who do not consent, and can select one member's ratings, so
    the queries need do neither.
    """

    def __init__(self, path: Path) -> None:
        config = read_config(path)
        self._database = Database(config.database, path.parent)
        self._zone = ZoneInfo(config.timezone)
        self._members = _subquery(config.members)
        self._feedback = _subquery(config.feedback)
        self._consents = f"lower({self._database.text('m.consent')}) IN {CONSENTING!r}"
        self._consenting = f"FROM {self._members} AS m WHERE {self._consents}"
        self._members_stamped = self._inspect("members", self._members)
        self._feedback_stamped = self._inspect("feedback", self._feedback)

    def members(self, cursor: str, limit: int) -> Page:
        query = f"(SELECT m.*, {self._consents} AS consents FROM {self._members} AS m)"
        with self._database.session() as session:
            page = Keyset(session, query, self._members_stamped).page(cursor, limit)
        return replace(page, items=[item for row in page.items if (item := _member(row))])

    def feedback(self, cursor: str, limit: int, member: str = "") -> Page:
        with self._database.session() as session:
            condition, params = self._whose(session, member)
            query = f"(SELECT * FROM {self._feedback} AS f WHERE {condition})"
            page = Keyset(session, query, self._feedback_stamped, params).page(cursor, limit)
        return replace(page, items=[item for row in page.items if (item := self._record(row))])

    def _whose(self, session: Session, member: str) -> tuple[str, list[Any]]:
        ratee, id_ = self._database.text("f.ratee"), self._database.text("m.id")
        if not member:
            return f"{ratee} IN (SELECT {id_} {self._consenting})", []
        spelled = f"lower({id_})" if is_address(member) else id_
        sql = f"SELECT m.id AS id {self._consenting} AND {spelled} = {session.marker}1 ORDER BY 1"
        # Bound in the database's own type, the id can use an index on the ratee.
        ids = [form for row in session.rows(sql, [member]) for form in (row["id"], str(row["id"]))]
        markers = ", ".join(f"{session.marker}{n + 1}" for n in range(len(ids)))
        # The column's own collation may ignore letter case, so its text is compared too.
        exactly = f"{spelled.replace('m.id', 'f.ratee')} = {session.marker}{len(ids) + 1}"
        return (f"f.ratee IN ({markers}) AND {exactly}", [*ids, member]) if ids else ("1 = 0", [])

    def _inspect(self, name: str, query: str) -> bool:
        """Check a configured query at start-up, and return whether it has a `changed` column.

        Raises SourceError if a required column is missing, or if paging would lose rows, as with NULL or
        duplicate ids.
        """
        try:
            with self._database.session() as session:
                columns = session.columns(query)
                if missing := [column for column in _REQUIRED[name] if column not in columns]:
                    raise SourceError(f"It has no column named {', '.join(missing)}. Name columns with AS.")
                keys = [key for key in ("changed", "id") if key in columns]
                faults = {  # As text, since MySQL calls a zero date NULL.
                    f"WHERE {self._database.text(key)} IS NULL": f"{key} is NULL in some rows. Use COALESCE."
                    for key in keys
                }
                faults["GROUP BY id HAVING count(*) > 1"] = "Some rows share an id. Each needs its own."
                if name == "members":
                    faults[f"WHERE {self._database.text('consent')} = '\x01'"] = (
                        "consent is a BIT. Add 0 to it."
                    )
                for clause, fault in faults.items():
                    if any(session.rows(f"SELECT 1 AS found FROM {query} AS q {clause} LIMIT 1")):
                        raise SourceError(fault)
                for row in session.rows(f"SELECT {', '.join(keys)} FROM {query} AS q LIMIT 1"):
                    if any(isinstance(value, bytes) for value in row.values()):
                        raise SourceError("id and changed cannot be binary. Turn them into text.")
        except SourceError as error:
            raise SourceError(f"The {name} query cannot be served. {error}") from None
        return "changed" in columns

    def _record(self, row: SqlRow) -> dict[str, Any] | None:
        item = _plain(row)
        item["time"] = self._time(row["time"])
        item["retracted"] = str(row.get("retracted")).lower() in CONSENTING
        named = {key.removeprefix(_DIMENSION): item[key] for key in row if key.startswith(_DIMENSION)}
        item["dimensions"] = named or item.get("dimensions")
        if isinstance(item["dimensions"], str):
            with suppress(ValueError, RecursionError):
                item["dimensions"] = json.loads(item["dimensions"])
        try:
            record, faults = leniently(parse_record, item)
        except BadRecord as error:
            warn(f"Feedback {item['id']!r}: {error}. Skipped.")
            return None
        for fault in faults:
            warn(f"Feedback {item['id']!r}: {fault}. Left out.")
        return feedback_item(record)

    def _time(self, value: Any) -> Any:
        if isinstance(value, date | Decimal):
            value = str(value)
        if isinstance(value, str) and as_number(value) is None:
            with suppress(ValueError):
                moment = datetime.fromisoformat(value)
                return moment.replace(tzinfo=moment.tzinfo or self._zone).isoformat()
        return value


def _member(row: SqlRow) -> dict[str, Any] | None:
    """Convert a row of the members query to an item of the /members list, or None if it is unusable.

    An invalid name or e-mail address is dropped and the member is kept, since their feedback is listed either
    way.
    """
    item = _plain(row) | {"consent": bool(row["consents"])}
    try:
        member, faults = leniently(parse_member, item)
    except BadRecord as error:
        member, faults = None, [error]
    for fault in faults:
        warn(f"A row of the members query: {fault}. Left out.")
    return member_item(member) if member else None


def _plain(row: SqlRow) -> dict[str, Any]:
    return {key: str(value) if isinstance(value, Decimal | UUID) else value for key, value in row.items()}


def _subquery(sql: str) -> str:
    return f"(\n{sql.strip().rstrip(';')}\n)"  # The line break ends a closing comment.
