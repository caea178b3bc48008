"""A loopback HTTP server for stand-ins, and a way to read a whole feed."""

import json
import socketserver
import threading
from dataclasses import dataclass, field
from email.message import Message
from http.server import BaseHTTPRequestHandler
from urllib.parse import parse_qsl, unquote


@dataclass
class Request:
    method: str
    path: str
    query: dict
    headers: Message
    form: dict


@dataclass
class Answer:
    body: object = b""
    status: int = 200
    headers: dict = field(default_factory=dict)


class StandIn:
    """Use in `with`. Give `answer` or override it; it returns an Answer, or the JSON of a 200."""

    def __init__(self, answer=None):
        self.requests = []
        if answer:
            self.answer = answer

    def __enter__(self):
        self._server = socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Handler)
        self._server.daemon_threads = True
        self._server.standin = self
        self.url = f"http://127.0.0.1:{self._server.server_address[1]}"
        threading.Thread(target=self._server.serve_forever, args=[0.005], daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path, _, query = self.path.partition("?")
        form = dict(parse_qsl(self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()))
        request = Request(self.command, unquote(path), dict(parse_qsl(query)), self.headers, form)
        self.server.standin.requests.append(request)
        answer = self.server.standin.answer(request)
        answer = answer if isinstance(answer, Answer) else Answer(answer)
        body = answer.body if isinstance(answer.body, bytes) else json.dumps(answer.body).encode()
        self.send_response(answer.status)
        for name, value in {"Content-Length": len(body), **answer.headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    do_POST = do_GET

    def log_message(self, *_):
        pass


def drain(read, cursor=""):
    """Every item up to the end of a feed, and the last cursor. Like the portal, it refuses a cycle."""
    items, seen = [], {cursor}
    while True:
        page = read(cursor)
        items += page.items
        cursor = page.cursor
        if not page.more:
            return items, cursor
        assert cursor not in seen
        assert len(seen) < 2000
        seen.add(cursor)
