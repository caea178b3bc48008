"""A site's side of the protocol, written from the specifications, and a receiver of webhooks."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from django.test import Client

from tests.portal import run

CALLBACK = "https://other.example/callback"
# The example in appendix B of RFC 7636.
VERIFIER, CHALLENGE = (
    "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk",
    "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM",
)


def add_site(name, *options):
    return run("site", "add", name, "--redirect-uri", CALLBACK, *options, "--json")


def ask(token, **query):
    headers = {"Authorization": f"Bearer {token}"}
    return Client().post("/api/v1/me/reputation", query, "application/json", headers=headers)


class Shop:
    def __init__(self, name="Shop", *options):
        self.credentials = add_site(name, *options)
        self.id, self.secret = self.credentials["client_id"], self.credentials["client_secret"]

    def request_url(self, **changes):
        parameters = {"client_id": self.id, "redirect_uri": CALLBACK, "response_type": "code", "state": "s1"}
        parameters |= {
            "scope": "openid reputation",
            "code_challenge": CHALLENGE,
            "code_challenge_method": "S256",
        }
        return "/identity/o/authorize?" + urlencode({k: v for k, v in (parameters | changes).items() if v})

    def press(self, ratee, action="grant", **changes):
        """Open the consent page and press a button. Returns the portal's reply."""
        form = ratee.get(self.request_url(**changes)).context["form"]
        values = {
            "request": form.initial["request"],
            "scopes": form.fields["scopes"].initial,
            "action": action,
        }
        return ratee.post("/identity/o/authorize", values)

    def answer(self, ratee, action="grant", **changes):
        """What the ratee's browser brings to the redirect address."""
        location = self.press(ratee, action, **changes)["Location"]
        assert location.startswith(changes.get("redirect_uri", CALLBACK) + "?")
        return dict(parse_qsl(urlsplit(location).query))

    def call(self, endpoint, headers=None, **form):
        form = {"client_id": self.id, "client_secret": self.secret} | form
        body = urlencode({name: value for name, value in form.items() if value})
        path = f"/identity/o/api/{endpoint}"
        return Client().post(path, body, "application/x-www-form-urlencoded", headers=headers)

    def token(self, headers=None, **form):
        return self.call("token", headers, **form).json()

    def refresh(self, **changes):
        form = {"grant_type": "refresh_token", "refresh_token": self.tokens["refresh_token"]}
        return self.token(**form | changes)

    def exchange(self, code, **changes):
        form = {"grant_type": "authorization_code", "code": code, "redirect_uri": CALLBACK}
        return self.token(**form | {"code_verifier": VERIFIER} | changes)

    def connect(self, ratee):
        self.tokens = self.exchange(self.answer(ratee)["code"])
        return self.tokens["access_token"]


class _Receiving(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.requests.append((self.path, dict(self.headers), body))
        self.server.events.append(json.loads(body))
        self.server.answers.wait()
        self.send_response(self.server.status)
        for header in ({"Location": "/elsewhere", "Content-Length": "0"} | self.server.headers).items():
            self.send_header(*header)
        self.end_headers()

    def log_message(self, *arguments):
        pass


class _Server(ThreadingHTTPServer):
    request_queue_size = 256

    def handle_error(self, *arguments):
        """The sender may have given up."""


@contextmanager
def receiver():
    """It answers with `status` and `headers`, and hangs while `answers` is clear."""
    with _Server(("127.0.0.1", 0), _Receiving) as server:
        server.requests, server.events, server.status, server.answers = [], [], 200, threading.Event()
        server.headers = {}
        server.answers.set()
        server.url = f"http://127.0.0.1:{server.server_port}/hook/?from=oras"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.answers.set()
            server.shutdown()
