"""eBay's REST Feedback API, read with each account owner's own token."""

import base64
import math
import time
from typing import Any

import httpx
import msgspec
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from communities.adapters.base import (
    AccountError,
    Connection,
    Identity,
    Option,
    Page,
    PartnerError,
    ProvesByOAuth,
)
from communities.adapters.cursors import read_cursor, write_cursor
from communities.adapters.http.adapter import HttpAdapter
from communities.adapters.http.guard import check_url
from communities.adapters.http.reply import Reply, dig, list_in

LIMIT = 200
DAY = 86_400
SCOPES = (
    "https://api.ebay.com/oauth/api_scope/commerce.identity.readonly",
    "https://api.ebay.com/oauth/api_scope/commerce.feedback.readonly",
)
_NO_FEEDBACK = "501039"
_BAD_USER = "501000"
_RATEE_ROLE = {"BUYER": "seller", "SELLER": "buyer"}  # eBay gives the rater's side.
_LINK_AGAIN = gettext_lazy("eBay no longer accepts this account's grant. Its owner must link it again.")


class _Cursor(msgspec.Struct):
    started: float
    """When this read began. After its last page, offset is None."""
    period: int = 0
    offset: int | None = 0
    total: int = 0


class EbayAdapter(HttpAdapter, ProvesByOAuth):
    name = "ebay"
    label = "eBay"
    default_url = "https://api.ebay.com"
    default_scale = "ebay"
    reputation_top = 1000.0
    restricted = True
    options = {
        "client_id": Option(gettext_lazy("The application's App ID.")),
        "ru_name": Option(gettext_lazy("The RuName whose accepted URL is the portal's /me/link/callback/.")),
        "auth_url": Option(gettext_lazy("Where people sign in."), "https://auth.ebay.com"),
        "identity_url": Option(gettext_lazy("Where the Identity API is."), "https://apiz.ebay.com"),
    }

    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self._sessions: dict[str, tuple[str, str]] = {}

    def authorize_url(self, state: str, redirect_uri: str) -> str:
        """eBay takes the RuName in place of `redirect_uri`."""
        url = self.option("auth_url").rstrip("/") + "/oauth2/authorize"
        check_url(url, self.connection.allow_private)
        params = {
            "client_id": self.option("client_id"),
            "response_type": "code",
            "redirect_uri": self.option("ru_name"),
            "scope": " ".join(SCOPES),
            "state": state,
        }
        return str(httpx.URL(url, params=params))

    def identify(self, code: str, redirect_uri: str) -> Identity:
        form = {"grant_type": "authorization_code", "code": code, "redirect_uri": self.option("ru_name")}
        grant = self._grant(form, code, _("eBay did not accept the sign-in. Try linking again."))
        user_id, username = self._user(_text(grant, "access_token"))
        return Identity(user_id, username, {"refresh_token": _text(grant, "refresh_token")})

    def history(self, account: Identity, cursor: str) -> Page:
        place = _resume(read_cursor(cursor, _Cursor))
        offset = place.offset or 0
        reply = self._feedback(account, place)
        if reply.status == 401:  # An access token lasts two hours.
            del self._sessions[account.member_id]
            reply = self._feedback(account, place)
        error = str(reply.peek("errors", 0, "errorId")) if reply.status == 400 else ""
        if reply.status in (401, 403) or error == _BAD_USER:
            raise AccountError(str(reply.failure()), permanent=True)
        data = {"pagination": {"total": 0}} if error == _NO_FEEDBACK else reply.json()
        total = dig(data, "pagination", "total")
        if not isinstance(total, int):
            raise PartnerError(_("eBay's reply does not say how many entries there are."))
        entries = list_in(data, "feedbackEntries") if total > offset else []
        if total < place.total and offset:
            # A removal moved entries back over the boundary of a page that was already read.
            place.offset = max(0, offset - LIMIT * math.ceil((place.total - total) / LIMIT))
        elif offset + len(entries) >= total and not dig(data, "pagination", "next"):
            place.offset = None
        elif entries:
            place.offset = offset + len(entries)
        else:
            raise AccountError(
                ngettext(
                    "eBay stopped listing feedback after %(listed)s of %(total)s entry.",
                    "eBay stopped listing feedback after %(listed)s of %(total)s entries.",
                    total,
                )
                % {"listed": f"{offset:,}", "total": f"{total:,}"}
            )
        place.total = total
        items = [_item(entry, account) for entry in entries if dig(entry, "automatedFeedback") is not True]
        return Page(items, write_cursor(place), more=place.offset is not None)

    def _feedback(self, account: Identity, place: _Cursor) -> Reply:
        access, username = self._session(account)
        params: dict[str, str | int] = {
            "user_id": username,
            "feedback_type": "FEEDBACK_RECEIVED",
            "sort": "TIME",  # The default, relevance, has no stable order to page through.
            "limit": LIMIT,
            "offset": place.offset or 0,
        }
        if place.period:
            params["filter"] = f"period:{place.period}"
        path = "/commerce/feedback/v1/feedback"
        return self.client.send(self.url, path, params=params, headers=_bearer(access), secrets=[access])

    def _session(self, account: Identity) -> tuple[str, str]:
        """An access token and today's username: the stored one may have passed to someone else."""
        if account.member_id not in self._sessions:
            refresh = account.credentials.get("refresh_token")
            if not refresh:
                raise AccountError(str(_LINK_AGAIN), permanent=True)
            grant = self._grant(
                {"grant_type": "refresh_token", "refresh_token": refresh}, refresh, str(_LINK_AGAIN)
            )
            access = _text(grant, "access_token")
            user_id, username = self._user(access)
            if user_id != account.member_id:
                raise AccountError(str(_LINK_AGAIN), permanent=True)
            self._sessions[account.member_id] = access, username
        return self._sessions[account.member_id]

    def _grant(self, form: dict[str, str], secret: str, refusal: str) -> dict[str, Any]:
        basic = base64.b64encode(f"{self.option('client_id')}:{self.connection.token}".encode()).decode()
        reply = self.client.send(
            self.url,
            "/identity/v1/oauth2/token",
            form=form,
            headers={"Authorization": f"Basic {basic}"},
            secrets=[basic, secret],
        )
        if reply.peek("error") == "invalid_grant":
            raise AccountError(refusal, permanent=True)
        return reply.json()

    def _user(self, access: str) -> tuple[str, str]:
        path = "/commerce/identity/v1/user/"
        reply = self.client.send(self.option("identity_url"), path, headers=_bearer(access), secrets=[access])
        if reply.status in (401, 403):
            raise AccountError(str(reply.failure()), permanent=True)
        user = reply.json()
        return _text(user, "userId"), _text(user, "username" if user.get("username") else "userId")


def _resume(place: _Cursor | None) -> _Cursor:
    """A read takes a whole look-back window: new feedback on an old sale sorts below known entries."""
    now = time.time()
    if place is None:
        return _Cursor(now)
    if place.offset is not None:
        return place
    days = (now - place.started) / DAY
    return _Cursor(now, period=30 if days < 20 else 365 if days < 330 else 0)


def _item(entry: Any, account: Identity) -> dict[str, Any]:
    rater = dig(entry, "providerUserDetail", "userId")
    price = dig(entry, "orderLineItemSummary", "listingPrice")
    comment = dig(entry, "feedbackComment")
    details = dig(entry, "feedbackRatings")
    return {
        "id": dig(entry, "feedbackId"),
        "ratee": account.member_id,
        "value": str(dig(entry, "commentType") or "").lower(),
        "time": dig(entry, "feedbackEnteredDate"),
        "rater": None if "**" in str(rater) else rater,  # Many people share one masked name.
        "rater_reputation": dig(entry, "providerUserDetail", "feedbackScore"),
        "role": _RATEE_ROLE.get(str(dig(entry, "providerUserDetail", "role"))),
        "amount": dig(price, "value"),
        "currency": dig(price, "currency"),
        "comment": None if dig(comment, "commentTextRemovedPerPolicy") else dig(comment, "commentText"),
        "dimensions": {
            str(dig(detail, "ratingType")).lower().removeprefix("dsr_"): dig(detail, "value")
            for detail in (details if isinstance(details, list) else [])
            if dig(detail, "ratingType")
        },
    }


def _bearer(access: str) -> dict[str, str]:
    return {"Authorization": f"Bearer {access}"}


def _text(data: dict[str, Any], key: str) -> str:
    if not isinstance(data.get(key), str) or not data[key]:
        raise PartnerError(_("eBay's reply has no %(key)s.") % {"key": key})
    return data[key]
