"""The HTTP client through which every request to another host goes.

httpx builds each request and its connection pool, httpcore, sends it. `httpx.Client` is left out on
purpose: it logs whole URLs, keeps cookies, reads proxy variables and unpacks replies without a limit.
"""

import logging
import re
import ssl
from collections.abc import Callable, Mapping, Sequence
from functools import cache

import httpcore
import httpx
from django.utils.translation import gettext as _

from communities.adapters.base import PartnerError
from communities.adapters.http.body import MAX_BYTES, read_body
from communities.adapters.http.guard import check_url
from communities.adapters.http.network import GuardedNetwork, Resolver, system_resolver
from communities.adapters.http.reply import Reply

MAX_SECONDS = 30.0
MAX_REDIRECTS = 3

_HEADERS = {"Accept": "application/json", "Accept-Encoding": "gzip", "User-Agent": "oras-portal"}
_HEADER_VALUE = re.compile(r"[!-~]+( +[!-~]+)*")
_REDIRECTS = (301, 302, 303, 307, 308)

# At DEBUG, httpcore logs the headers of each reply, which may echo a token.
logging.getLogger("httpcore").setLevel(logging.INFO)


class Client:
    """An HTTP client that sends one request at a time, and keeps `secrets` out of every error message."""

    def __init__(
        self,
        *,
        allow_private: bool,
        secrets: Sequence[str] = (),
        seconds: float = MAX_SECONDS,
        max_bytes: int = MAX_BYTES,
        resolver: Resolver = system_resolver,
        sockets: httpcore.NetworkBackend | None = None,
        before_request: Callable[[], None] = lambda: None,
    ) -> None:
        self.seconds = seconds
        self._before_request = before_request
        self._allow_private = allow_private
        self._secrets = secrets
        self._max_bytes = max_bytes
        self._network = GuardedNetwork(allow_private, resolver, sockets or httpcore.SyncBackend())
        self._pool = httpcore.ConnectionPool(_tls(), keepalive_expiry=2, network_backend=self._network)

    def send(
        self,
        base: str,
        path: str,
        *,
        params: Mapping[str, str | int] | None = None,
        headers: Mapping[str, str] | None = None,
        form: Mapping[str, str] | None = None,
        content: bytes | None = None,
        secrets: Sequence[str] = (),
    ) -> Reply:
        """GET `path` under the URL `base`, or POST a form or `content` to it. A reply may have any status."""
        check_url(base, self._allow_private)
        headers = {**_HEADERS, **(headers or {})}
        if not all(_HEADER_VALUE.fullmatch(value) for value in headers.values()):
            raise PartnerError(
                _(
                    "The token cannot be sent: it is empty, or holds a line break, a stray space or "
                    "a character outside ASCII."
                ),
                permanent=True,
            )
        try:
            url = httpx.URL(base)
            url = url.copy_with(path=url.path.rstrip("/") + path).copy_merge_params(params or {})
            method = "GET" if form is None and content is None else "POST"
            request = httpx.Request(method, url, headers=headers, data=form, content=content)
        except (httpx.InvalidURL, ValueError):
            raise PartnerError(_("The request is too long or holds broken text."), permanent=True) from None
        self._network.allow(self.seconds)
        for _hop in range(MAX_REDIRECTS + 1):
            reply = self._exchange(request, [*self._secrets, *secrets])
            if reply.status not in _REDIRECTS or method == "POST" or "location" not in reply.headers:
                return reply
            request = httpx.Request("GET", _redirect(request.url, reply.headers["location"]), headers=headers)
        raise PartnerError(
            _("The service redirected more than %(limit)s times.") % {"limit": MAX_REDIRECTS}, permanent=True
        )

    def close(self) -> None:
        self._pool.close()

    def _exchange(self, request: httpx.Request, secrets: Sequence[str]) -> Reply:
        self._before_request()
        url = request.url
        target = httpcore.URL(scheme=url.raw_scheme, host=url.raw_host, port=url.port, target=url.raw_path)
        try:
            with self._pool.stream(
                request.method, target, headers=request.headers.raw, content=request.content
            ) as response:
                headers = httpx.Headers(response.headers)
                try:
                    encoding = headers.get("content-encoding", "")
                    body = read_body(response.iter_stream(), encoding, self._max_bytes)
                except (PartnerError, httpcore.ProtocolError, httpcore.NetworkError):
                    if response.status < 300:
                        raise
                    body = b""  # The status and Retry-After say more than a broken error page.
                return Reply(response.status, headers, body, secrets)
        # The library's own messages quote what was sent or received, so none is passed on.
        except httpcore.TimeoutException:
            problem = _("No complete reply came within %(seconds)s seconds.") % {
                "seconds": f"{self.seconds:g}"
            }
        except httpcore.ConnectError as error:
            problem = _connect_problem(error)
        except (httpcore.NetworkError, httpcore.ProtocolError):
            problem = _("The connection broke, or the reply was cut short or was not HTTP.")
        raise PartnerError(problem)


@cache
def _tls() -> ssl.SSLContext:
    return httpx.create_ssl_context()


def _redirect(url: httpx.URL, location: str) -> httpx.URL:
    try:
        target = url.join(location)
    except (httpx.InvalidURL, ValueError):
        raise PartnerError(_("The service redirected to a URL that is not valid."), permanent=True) from None
    if (target.scheme, target.netloc, target.userinfo) != (url.scheme, url.netloc, b""):
        raise PartnerError(
            _("The service redirected to another origin, which is never followed. Use the final URL."),
            permanent=True,
        )
    return target


def _connect_problem(error: httpcore.ConnectError) -> str:
    cause = error.args[0] if error.args else None
    if isinstance(cause, ssl.SSLCertVerificationError):
        return _("The TLS certificate was refused: %(reason)s") % {"reason": cause.verify_message}
    if isinstance(cause, ssl.SSLError):
        return _("The TLS handshake failed. The port may not speak HTTPS.")
    if reason := getattr(cause, "strerror", None):
        return _("Could not connect: %(reason)s.") % {"reason": reason}
    return _("Could not connect: the host is unreachable.")
