"""The adapter that fetches a shop's reviews from Etsy's Open API v3.

Etsy promises no order and refuses large page offsets, so reviews are requested by ranges of creation time. A
range with too many reviews to page through is halved.
"""

import re
import time
from typing import Any

import msgspec
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from communities.adapters.base import AccountError, Identity, Page, PartnerError, ProvesByCode, Quota
from communities.adapters.cursors import next_offset, read_cursor, write_cursor
from communities.adapters.http.adapter import HttpAdapter, public_text
from communities.adapters.http.reply import Reply, dig, list_in

LIMIT = 100
MAX_OFFSET = 12_000
EARLIEST = 946_684_800  # Etsy refuses an earlier min_created.
LOOK_BACK = 100 * 86_400  # No filter finds edits, so recent reviews are read again.

_NO_SHOP = gettext_lazy("Etsy has no such shop.")


class _Cursor(msgspec.Struct):
    low: int
    high: int
    end: int
    offset: int = 0
    done: bool = False


class EtsyAdapter(HttpAdapter, ProvesByCode):
    name = "etsy"
    label = "Etsy"
    default_url = "https://openapi.etsy.com"
    default_scale = "stars"
    restricted = True
    name_label = gettext_lazy("Shop name or number")
    # Translators: completes "Put this code in ... and save it."
    code_place = gettext_lazy("your shop announcement")

    def quota(self) -> Quota:
        return Quota(f"{self.url} {self.connection.token.partition(':')[0]}", 10_000)

    def profile(self, name: str) -> tuple[Identity, str]:
        name = name.strip()
        if re.fullmatch(r"[0-9]{1,18}", name):
            shop = self._get(f"/{name}", {}).json()
        else:
            similar = list_in(self._get("", {"shop_name": name, "limit": LIMIT}).json(), "results")
            shop = next((s for s in similar if str(dig(s, "shop_name")).lower() == name.lower()), {})
        if not isinstance(shop.get("shop_id"), int):
            raise AccountError(str(_NO_SHOP), permanent=True)
        identity = Identity(str(shop["shop_id"]), public_text(shop, "shop_name"))
        return identity, public_text(shop, "announcement", "title")

    def history(self, account: Identity, cursor: str) -> Page:
        place, now = read_cursor(cursor, _Cursor), int(time.time())
        if place is None or place.done:
            place = _Cursor(place.end - LOOK_BACK if place else EARLIEST, now, now)
        # A second's margin, as Etsy does not say whether the bounds are included.
        window = {"min_created": max(place.low - 1, EARLIEST), "max_created": place.high + 1}
        reply = self._get(f"/{account.member_id}/reviews", {"limit": LIMIT, "offset": place.offset, **window})
        data = reply.json()
        reviews = list_in(data, "results")
        place = _advance(place, len(reviews), data["count"] if isinstance(data.get("count"), int) else 0)
        spent = "0" in (reply.headers.get(f"x-remaining-this-{unit}") for unit in ("second", "secon"))
        items = [_item(review, account) for review in reviews]
        return Page(items, write_cursor(place), more=not place.done, wait=1.0 if spent else 0.0)

    def _get(self, path: str, params: dict[str, Any]) -> Reply:
        if not self.connection.token:
            raise PartnerError(_("Etsy needs the token KEYSTRING:SHARED_SECRET."), permanent=True)
        headers = {"x-api-key": self.connection.token}
        reply = self.client.send(self.url, f"/v3/application/shops{path}", params=params, headers=headers)
        self.meter.report(reply.headers.get("x-remaining-today"), reply.headers.get("x-limit-per-day"))
        if reply.status == 404:
            raise AccountError(str(_NO_SHOP), permanent=True)
        return reply


def _advance(place: _Cursor, rows: int, count: int) -> _Cursor:
    if rows < LIMIT and place.offset + rows >= count:
        if place.high >= place.end:
            return _Cursor(place.low, place.high, place.end, done=True)
        return _Cursor(place.high + 1, place.end, place.end)
    if not rows:
        raise AccountError(
            _("Etsy stopped listing reviews after %(listed)s of %(count)s.")
            % {"listed": f"{place.offset:,}", "count": f"{count:,}"}
        )
    offset = next_offset(place.offset, rows)
    if max(count, offset) <= MAX_OFFSET:
        return _Cursor(place.low, place.high, place.end, offset)
    if place.high <= place.low:
        raise AccountError(_("Etsy has more reviews from one moment than it will list."))
    return _Cursor(place.low, (place.low + place.high) // 2, place.end)


def _item(review: Any, account: Identity) -> dict[str, Any]:
    return {
        "id": dig(review, "transaction_id"),
        "ratee": account.member_id,
        "value": dig(review, "rating"),
        "time": dig(review, "created_timestamp") or dig(review, "create_timestamp"),
        "rater": dig(review, "buyer_user_id") or None,
        "role": "seller",
        "comment": dig(review, "review"),
    }
