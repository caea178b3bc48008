"""A service's HTTP reply, and error messages for admins that reveal no secret."""

import re
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from email.utils import mktime_tz, parsedate_tz
from typing import Any
from urllib.parse import unquote

import httpx
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from communities.adapters.base import PartnerError, Throttled
from communities.adapters.http.body import parse_json
from communities.feedback.records import as_number

MAX_WAIT = 86_400.0
MAX_QUOTE = 200

_MEANINGS = {
    401: gettext_lazy("The token was refused. It may be wrong or expired."),
    403: gettext_lazy("Access was refused. The token may be wrong, expired or short of rights."),
    404: gettext_lazy("Nothing was found there. Check the URL."),
    429: gettext_lazy("The service asks for fewer requests."),
}
_PASSING = (408, 409, 423, 425, 429)
_ERROR_KEYS = ("error_message", "error_description", "error", "errors", "message", "detail")
_PLAIN_WORD = re.compile(r"""[("']?[\w'./-]{1,24}[)"'.,:;!?]{0,3}""")
_FRAGMENT = 6


@dataclass(frozen=True)
class Reply:
    status: int
    headers: httpx.Headers = field(repr=False)
    body: bytes = field(repr=False)
    secrets: Sequence[str] = field(repr=False)

    def json(self) -> dict[str, Any]:
        """Return the JSON object in a successful reply, or raise PartnerError."""
        if not 200 <= self.status < 300:
            raise self.failure()
        data = parse_json(self.body)
        if not isinstance(data, dict):
            raise PartnerError(_("The reply must be a JSON object."))
        if data.get("error") or data.get("errors"):
            raise self.failure()
        return data

    def peek(self, *path: str | int) -> Any:
        """Return the value at `path` in the JSON body, or None if the body is malformed or lacks it."""
        try:
            return dig(parse_json(self.body), *path)
        except PartnerError:
            return None

    def failure(self) -> PartnerError:
        if self.status < 300:
            meaning = _("The reply reports an error.")
        elif self.status >= 500:
            meaning = _("The service is failing or unavailable.")
        else:
            meaning = str(_MEANINGS.get(self.status) or _("The request was refused."))
        return (Throttled if self.status == 429 else PartnerError)(
            self.with_quote(_("HTTP %(status)s: %(meaning)s") % {"status": self.status, "meaning": meaning}),
            permanent=300 <= self.status < 500 and self.status not in _PASSING,
            retry_after=self._retry_after(),
        )

    def with_quote(self, problem: str) -> str:
        """Append the service's own error text to the message `problem`.

        Any word of that text that could be a secret is replaced by "[hidden]".
        """
        words = _explanation(self.peek())[: 10 * MAX_QUOTE].split()
        text = " ".join(word if self._is_harmless(word) else "[hidden]" for word in words)
        return " ".join([problem, _('It said: "%(text)s"') % {"text": text[:MAX_QUOTE]}]) if text else problem

    def _is_harmless(self, word: str) -> bool:
        """Whether a word of the service's error text is safe to show to an admin.

        An e-mail address, a full URL, a query string and anything with a fragment of a secret are not safe.
        """
        if not _PLAIN_WORD.fullmatch(word):
            return False
        word = word.lower()
        pieces = [word[start : start + _FRAGMENT] for start in range(len(word) - _FRAGMENT + 1)]
        return not any(
            part in word or any(piece in part for piece in pieces)
            for secret in self.secrets
            for part in unquote(secret).lower().split()
        )

    def _retry_after(self) -> float | None:
        text = self.headers.get("retry-after", "").strip()
        seconds = as_number(text)
        if seconds is None and (moment := _http_date(text)) is not None:
            # The service's own clock is the one that its date refers to.
            seconds = moment - (_http_date(self.headers.get("date", "")) or time.time())
        return wait_of(seconds)


def wait_of(seconds: object) -> float | None:
    """Return the wait in seconds that a service asked for, limited to the range from zero to one day.

    Returns None if `seconds` is not a number.
    """
    number = as_number(str(seconds))
    return None if number is None else min(max(number, 0.0), MAX_WAIT)


def dig(data: Any, *path: str | int) -> Any:
    """Follow a path of keys and indexes into nested JSON. Return the value there, or None if there is none.

    `dig(data, "items", 0)` is `data["items"][0]`, but never raises.
    """
    for step in path:
        if isinstance(step, int):
            data = data[step] if isinstance(data, list) and step < len(data) else None
        else:
            data = data.get(step) if isinstance(data, dict) else None
    return data


def list_in(data: dict[str, Any], key: str) -> list[Any]:
    """Return the list under `key` in a reply's JSON, or raise PartnerError if there is none.

    A missing list must not be taken as empty: the portal would conclude that the service has removed every
    rating.
    """
    if not isinstance(data.get(key), list):
        raise PartnerError(_('The reply has no list named "%(key)s".') % {"key": key})
    return data[key]


def _explanation(data: Any) -> str:
    if isinstance(data, list):
        return _explanation(dig(data, 0))
    if isinstance(data, dict):
        return next(filter(None, (_explanation(data.get(key)) for key in _ERROR_KEYS)), "")
    return data if isinstance(data, str) else ""


def _http_date(text: str) -> float | None:
    try:
        parts = parsedate_tz(text)
        return mktime_tz(parts) if parts else None
    except (ValueError, OverflowError):
        return None
