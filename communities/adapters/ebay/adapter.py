"""The adapter that fetches ratings from eBay's Feedback API, with each account owner's OAuth token."""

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
    Quota,
)
from communities.adapters.cursors import read_cursor, write_cursor
from communities.adapters.ebay.entries import DAY, item_of
from communities.adapters.http.adapter import HttpAdapter
from communities.adapters.http.guard import check_url
from communities.adapters.http.reply import Reply, dig, list_in, wait_of

LIMIT = 200
SCOPE = "https://api.ebay.com/oauth/api_scope"
# Only an application can have commerce.feedback.readonly, so a user is asked for the scope that also writes.
USER_SCOPES = (f"{SCOPE}/commerce.identity.readonly", f"{SCOPE}/commerce.feedback")
EXPIRY_MARGIN = 60
_USER = "/commerce/identity/v1/user/"
_NO_FEEDBACK = "501039"
_BAD_USER = "501000"
_LINK_AGAIN = gettext_lazy("eBay no longer accepts this account's grant. Its owner must link it again.")


class _Cursor(msgspec.Struct):
    started: float
    """The Unix time at which the first page was requested. After the last page, `offset` is None."""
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
    grant_note = gettext_lazy(
        "eBay has no read-only access to feedback, so it will ask you to let this portal manage yours. "
        "The portal only reads it."
    )
    options = {
        "client_id": Option(gettext_lazy("The application's App ID.")),
        "ru_name": Option(gettext_lazy("The RuName whose accepted URL is the portal's /me/link/callback/.")),
        "auth_url": Option(gettext_lazy("Where people sign in."), "https://auth.ebay.com"),
        "identity_url": Option(gettext_lazy("Where the Identity API is."), "https://apiz.ebay.com"),
    }

    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self._usernames: dict[str, str] = {}

    def quota(self) -> Quota:
        """Return a daily limit of 5,000 requests: a cautious guess, since eBay's real limit is not known."""
        return Quota(f"{self.url} {self.connection.options.get('client_id')}", 5_000)

    def authorize_url(self, state: str, redirect_uri: str) -> str:
        """Return the URL of the eBay page on which the user signs in and grants the portal access.

        `redirect_uri` is not used. eBay takes a RuName instead: its name for a registered redirect URL.
        """
        url = self.option("auth_url").rstrip("/") + "/oauth2/authorize"
        check_url(url, self.connection.allow_private)
        params = {
            "client_id": self.option("client_id"),
            "response_type": "code",
            "redirect_uri": self.option("ru_name"),
            "scope": " ".join(USER_SCOPES),
            "state": state,
        }
        return str(httpx.URL(url, params=params))

    def identify(self, code: str, redirect_uri: str) -> Identity:
        form = {"grant_type": "authorization_code", "code": code, "redirect_uri": self.option("ru_name")}
        grant = self._grant(form, code, _("eBay did not accept the sign-in. Try linking again."))
        user_id, username = _user(
            self._get(self.option("identity_url"), _USER, _text(grant, "access_token"), {})
        )
        return Identity(user_id, username, {"refresh_token": _text(grant, "refresh_token"), **_access(grant)})

    def history(self, account: Identity, cursor: str) -> Page:
        place = _resume(read_cursor(cursor, _Cursor))
        offset = place.offset or 0
        reply = self._feedback(account, place)
        error = str(reply.peek("errors", 0, "errorId")) if reply.status == 400 else ""
        if reply.status in (401, 403) or error == _BAD_USER:
            raise AccountError(str(reply.failure()), permanent=True)
        data = {"pagination": {"total": 0}} if error == _NO_FEEDBACK else reply.json()
        total, count = (dig(data, "pagination", name) for name in ("total", "count"))
        if isinstance(total, int):
            entries = list_in(data, "feedbackEntries") if total > offset else []
        elif isinstance(count, int):  # The published sample has no total. A full page may then have a next.
            entries = list_in(data, "feedbackEntries") if count else []
            total, place.total = offset + len(entries) + (len(entries) >= LIMIT), 0
        else:
            raise PartnerError(_("eBay's reply does not say how many entries there are."))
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
        items = [
            item_of(entry, account.member_id)
            for entry in entries
            if dig(entry, "automatedFeedback") is not True
        ]
        return Page(items, write_cursor(place), more=place.offset is not None)

    def _feedback(self, account: Identity, place: _Cursor) -> Reply:
        if account.member_id not in self._usernames:  # The stored name may have passed to someone else.
            user_id, username = _user(self._as_owner(account, self.option("identity_url"), _USER, {}))
            if user_id != account.member_id:
                raise AccountError(str(_LINK_AGAIN), permanent=True)
            self._usernames[user_id] = username
        params: dict[str, str | int] = {
            "user_id": self._usernames[account.member_id],
            "feedback_type": "FEEDBACK_RECEIVED",
            "sort": "TIME",  # The default, relevance, has no stable order to page through.
            "limit": LIMIT,
            "offset": place.offset or 0,
        }
        if place.period:
            params["filter"] = f"period:{place.period}"
        return self._as_owner(account, self.url, "/commerce/feedback/v1/feedback", params)

    def _as_owner(self, account: Identity, base: str, path: str, params: dict[str, str | int]) -> Reply:
        """Send a GET request with the account owner's OAuth access token.

        The token is renewed only if it has expired or eBay refuses it.
        """
        tokens = account.credentials
        if float(tokens.get("expires", 0)) > time.time():
            reply = self._get(base, path, tokens["access_token"], params)
            if reply.status != 401:
                return reply
        tokens.pop("expires", None)
        if not (refresh := tokens.get("refresh_token")):
            raise AccountError(str(_LINK_AGAIN), permanent=True)
        form = {"grant_type": "refresh_token", "refresh_token": refresh}
        tokens.update(_access(self._grant(form, refresh, str(_LINK_AGAIN))))
        return self._get(base, path, tokens["access_token"], params)

    def application_token(self) -> dict[str, str]:
        """Fetch an OAuth token for the portal itself, as opposed to one for a user.

        The result has the keys `access_token` and `expires` (a Unix time).
        """
        form = {"grant_type": "client_credentials", "scope": SCOPE}
        return _access(self._grant(form, "", _("eBay did not accept the application's keys.")))

    def public_key(self, key_id: str, access: str) -> str:
        """Fetch the public key with which to verify eBay's notices, such as those of deleted accounts.

        The key is PEM without line breaks, or "" if eBay does not know `key_id`. `access` is the portal's own
        OAuth token.
        """
        reply = self._get(self.url, f"/commerce/notification/v1/public_key/{key_id}", access, {})
        return "" if reply.status in (400, 404) else _text(reply.json(), "key")

    def _get(self, base: str, path: str, access: str, params: dict[str, str | int]) -> Reply:
        headers = {"Authorization": f"Bearer {access}"}
        return self.client.send(base, path, params=params, headers=headers, secrets=[access])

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


def _user(reply: Reply) -> tuple[str, str]:
    """The permanent id and the username in a reply of the Identity API."""
    if reply.status in (401, 403):
        raise AccountError(str(reply.failure()), permanent=True)
    user = reply.json()
    return _text(user, "userId"), _text(user, "username" if user.get("username") else "userId")


def _resume(place: _Cursor | None) -> _Cursor:
    """Return the position from which to fetch feedback: where an unfinished read stopped, or a new start.

    A new read fetches the last 30 days, the last 365 days or everything, depending on how long ago the
    previous one began. It cannot stop at the first known entry, since eBay sorts new feedback on an old sale
    below such entries.
    """
    now = time.time()
    if place is None:
        return _Cursor(now)
    if place.offset is not None:
        return place
    days = (now - place.started) / DAY
    return _Cursor(now, period=30 if days < 20 else 365 if days < 330 else 0)


def _access(grant: dict[str, Any]) -> dict[str, str]:
    seconds = wait_of(grant.get("expires_in")) or 0
    return {
        "access_token": _text(grant, "access_token"),
        "expires": str(time.time() + seconds - EXPIRY_MARGIN),
    }


def _text(data: dict[str, Any], key: str) -> str:
    if not isinstance(data.get(key), str) or not data[key]:
        raise PartnerError(_("eBay's reply has no %(key)s.") % {"key": key})
    return data[key]
