"""The HTTP server behind `partner serve`, which publishes a community's members and ratings.

It answers /members and /feedback as docs/reference/protocol.md describes, from a file or a database.
"""

import hmac
import re
import socket
import socketserver
import sys
import threading
from http.server import BaseHTTPRequestHandler
from typing import Any, Self
from urllib.parse import parse_qsl

import msgspec

from communities.feedback.records import is_storable, member_id
from communities.partner.source import FeedSource, SourceError, warn

MAX_LIMIT = 1000
MAX_PAGE_BYTES = 8 * 2**20
RETRY_SECONDS = 2


class PartnerServer:
    """An HTTP server that publishes the members and ratings of `source` to callers who send `token`.

    Use it as a context manager: it serves from a background thread until the block ends. Port 0 takes any
    free port.
    """

    def __init__(self, source: FeedSource, token: str, port: int = 0, host: str = "127.0.0.1") -> None:
        if not re.fullmatch(r"[!-~]+( +[!-~]+)*", token):
            raise ValueError("The token must be printable ASCII, with no space at either end.")
        self._listener = _Listener(host, port, source, token)
        self._thread = threading.Thread(target=self._listener.serve_forever, args=[0.02], daemon=True)
        self.port: int = self._listener.socket.getsockname()[1]
        self.url = f"http://[{host}]:{self.port}" if ":" in host else f"http://{host}:{self.port}"

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._listener.shutdown()
        self._listener.server_close()
        self._thread.join()


class _Listener(socketserver.ThreadingTCPServer):
    allow_reuse_address = sys.platform != "win32"  # On Windows it lets two servers share a port.
    daemon_threads = True
    request_queue_size = 64

    def __init__(self, host: str, port: int, source: FeedSource, token: str) -> None:
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        self.source = source
        self.token = token.encode()
        super().__init__((host, port), _Handler)

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), OSError):  # A caller who hangs up is no fault of ours.
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: _Listener
    timeout = 30
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        params = dict(parse_qsl(query))
        limit = params.get("limit", str(MAX_LIMIT))
        if not self._is_authorized():
            self._refuse(401, "The bearer token is missing or wrong.", {"WWW-Authenticate": "Bearer"})
        elif path not in ("/members", "/feedback"):
            self._refuse(404, "The feeds are /members and /feedback.")
        elif not re.fullmatch(r"[0-9]{1,18}", limit) or int(limit) < 1:
            self._refuse(400, "limit must be a whole number above 0.")
        elif not all(map(is_storable, params.values())):
            self._refuse(400, "A parameter holds a NUL.")
        else:
            try:
                self._send(200, self._page(path, params, min(int(limit), MAX_LIMIT)), {})
            except SourceError as error:
                warn(str(error))
                self._refuse(503, "The data cannot be read for now.", {"Retry-After": str(RETRY_SECONDS)})

    def log_message(self, format: str, *args: Any) -> None:
        """Log nothing, since request lines contain member ids."""

    def _is_authorized(self) -> bool:
        scheme, _, token = self.headers.get("Authorization", "").partition(" ")
        return hmac.compare_digest(token.strip().encode(), self.server.token) and scheme.lower() == "bearer"

    def _page(self, path: str, params: dict[str, str], limit: int) -> bytes:
        source, cursor = self.server.source, params.get("cursor", "")
        if path == "/members":
            page = source.members(cursor, limit)
        else:
            page = source.feedback(cursor, limit, member_id(params.get("member", "")))
        answer = {"items": page.items, "cursor": page.cursor, "more": page.more}
        body = msgspec.json.encode(answer | {"restarted": True} if page.restarted else answer)
        return self._page(path, params, limit // 2) if len(body) > MAX_PAGE_BYTES and limit > 1 else body

    def _refuse(self, status: int, message: str, headers: dict[str, str] | None = None) -> None:
        self._send(status, msgspec.json.encode({"error": message}), headers or {})

    def _send(self, status: int, body: bytes, headers: dict[str, str]) -> None:
        self.send_response(status)
        fixed = {"Content-Type": "application/json", "Cache-Control": "no-store"}
        for name, value in (fixed | {"Content-Length": str(len(body))} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)
