"""Accepted solutions on a Discourse forum, and likes too where an administrator's key shows them."""

import re
from typing import Any

import msgspec
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from communities.adapters.base import AccountError, Identity, Option, Page, PartnerError, ProvesByCode
from communities.adapters.cursors import next_offset, read_cursor, write_cursor
from communities.adapters.http.adapter import HttpAdapter, public_text
from communities.adapters.http.reply import dig, list_in, wait_of
from communities.feedback.records import BadRecord, as_number, parse_time

LIMIT = 100
LIKE, SOLUTION = 2, 15


class _Cursor(msgspec.Struct):
    kinds: str
    since: float = 0
    """The newest action of the last finished read."""
    newest: float = 0
    offset: int = 0
    reached: int = 0


class DiscourseAdapter(HttpAdapter, ProvesByCode):
    name = "discourse"
    label = "Discourse"
    default_scale = "thumbs"
    options = {
        "api_username": Option(gettext_lazy("The administrator that the API key acts as."), "system"),
        "requests_per_minute": Option(gettext_lazy("How fast the forum may be read."), "50"),
    }
    name_label = gettext_lazy("Username")
    # Translators: completes "Put this code in ... and save it."
    code_place = gettext_lazy("the About me of your profile")

    def profile(self, name: str) -> tuple[Identity, str]:
        user = self._user(name.strip().removeprefix("@"))
        if user.get("profile_hidden"):
            raise AccountError(
                _("That profile is hidden. Make it public until it is linked."), permanent=True
            )
        identity = Identity(str(user["id"]), public_text(user, "username"))
        return identity, public_text(user, "bio_raw", "location", "website")

    def history(self, account: Identity, cursor: str) -> Page:
        # Asking for likes without a key makes the whole request a 404.
        kinds = f"{LIKE},{SOLUTION}" if self.connection.token else str(SOLUTION)
        pause = self._pause()
        place = read_cursor(cursor, _Cursor)
        if place is None or place.kinds != kinds:
            place = _Cursor(kinds)
        params = {"username": account.name, "filter": kinds, "offset": place.offset, "limit": LIMIT}
        rows = list_in(self._get("/user_actions.json", params), "user_actions")
        # An empty list names nobody, and from a name's new owner it would look like a removal of everything.
        owners = {str(dig(row, "target_user_id") or "") for row in rows} - {""}
        if not owners:
            owners, pause = {str(self._user(account.name)["id"])}, 2 * pause
        if owners != {account.member_id}:
            raise AccountError(
                _("The username now belongs to another account. Its owner must link it again."),
                permanent=True,
            )
        times = [moment for row in rows if (moment := _time(row)) is not None]
        newest = max([place.newest, place.since, *times])
        reached = place.offset + len(rows)
        more = bool(rows) and reached > place.reached and min(times, default=place.since) >= place.since
        if more:
            place = _Cursor(kinds, place.since, newest, next_offset(place.offset, len(rows)), reached)
        else:
            place = _Cursor(kinds, since=newest)
        return Page([_item(row, account) for row in rows], write_cursor(place), more, wait=pause)

    def _pause(self) -> float:
        rate = as_number(self.option("requests_per_minute"))
        if rate is None or rate < 1:
            raise PartnerError(
                _("The option requests_per_minute must be a number from 1 up."), permanent=True
            )
        return 60 / rate

    def _user(self, name: str) -> dict[str, Any]:
        if not re.fullmatch(r"\w[\w.-]{0,59}", name):
            raise AccountError(_("That is not a Discourse username."), permanent=True)
        user = self._get(f"/u/{name}.json", {}).get("user")
        if not isinstance(user, dict) or not isinstance(user.get("id"), int):
            raise AccountError(_("The forum does not show that profile."), permanent=True)
        return user

    def _get(self, path: str, params: dict[str, Any]) -> dict[str, Any]:
        key = self.connection.token
        headers = {"Api-Key": key, "Api-Username": self.option("api_username")} if key else {}
        reply = self.client.send(self.url, path, params=params, headers=headers)
        if reply.status == 404:
            raise AccountError(
                _(
                    "The forum does not show this account. "
                    "It may be renamed or hidden, or the key may not be an administrator's."
                )
                if key
                else _("The forum does not show this account. It may be renamed or hidden."),
                permanent=True,
            )
        if reply.status == 429:
            error = reply.failure()
            error.retry_after = error.retry_after or wait_of(reply.peek("extras", "wait_seconds"))
            raise error
        return reply.json()


def _item(row: Any, account: Identity) -> dict[str, Any]:
    """Titles and excerpts may come from private messages, so no text is taken from a row."""
    parts = [dig(row, key) for key in ("action_type", "post_id", "acting_user_id")]
    if None in parts:
        return {"ratee": account.member_id}  # Ingest sets it aside, where an admin sees it.
    id_ = ":".join(map(str, parts))
    in_private_message = row.get("category_id", 0) is None
    if in_private_message or row.get("deleted") or row.get("hidden"):
        return {"id": id_, "retracted": True}
    return {
        "id": id_,
        "ratee": account.member_id,
        "value": "+1",
        "time": row.get("created_at"),
        "rater": parts[2],
    }


def _time(row: Any) -> float | None:
    try:
        return parse_time(dig(row, "created_at"))
    except BadRecord:
        return None
