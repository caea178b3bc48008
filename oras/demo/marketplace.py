"""An example marketplace with one seller, who can bring their reputation. It uses nothing of the portal's.

    pip install authlib requests standardwebhooks
    oras-portal site add Shop --redirect-uri http://127.0.0.1:8001/callback \\
        --webhook http://127.0.0.1:8001/webhook --allow-private --json > site.json
    python marketplace.py http://127.0.0.1:8000 site.json 8001

A real one keeps `token`, `sub` and `result` in its database, for each seller.
"""

import json
import secrets
import sys
from html import escape
from http.cookies import SimpleCookie
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

import requests
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.requests_client import OAuth2Session
from joserfc import jwt
from joserfc.jwk import KeySet
from standardwebhooks import Webhook, WebhookVerificationError

PAGE = """<!doctype html><html lang="en"><title>Example Marketplace</title>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<main style="font: 1.1rem/1.5 system-ui; max-width: 34rem; margin: 3rem auto; padding: 0 1rem">
<h1>Example Marketplace</h1><h2>Your seller profile</h2><p>No sales here yet.</p>{}</main>"""


class Marketplace(ThreadingHTTPServer):
    def __init__(self, portal: str, credentials: dict[str, str], port: int) -> None:
        super().__init__(("127.0.0.1", port), Pages)
        self.portal, self.credentials = portal, credentials
        self.provider = requests.get(f"{portal}/.well-known/openid-configuration", timeout=30).json()
        self.oauth = OAuth2Session(
            credentials["client_id"],
            credentials["client_secret"],
            scope="openid reputation",
            redirect_uri=f"http://127.0.0.1:{port}/callback",
            code_challenge_method="S256",
            token_endpoint=self.provider["token_endpoint"],  # With it, Authlib refreshes expired tokens.
            default_timeout=30,
        )
        self.verifiers: dict[str, str] = {}
        self.sub: str | None = None
        self.result: dict[str, Any] | None = None

    def fetch_reputation(self) -> None:
        self.result, url = None, f"{self.portal}/api/v1/me/reputation"
        try:
            if (reply := self.oauth.post(url, json={})).status_code == 401:
                self.oauth.refresh_token(self.provider["token_endpoint"])
                reply = self.oauth.post(url, json={})
        except AuthlibBaseError as error:
            if error.error == "invalid_grant":  # Access has ended. Any other error may pass.
                self.sub = None
            return
        if reply.ok:
            self.result = reply.json()


class Pages(BaseHTTPRequestHandler):
    server: Marketplace

    def do_GET(self) -> None:
        shop = self.server
        if self.path == "/connect":
            verifier = secrets.token_urlsafe(48)
            url, state = shop.oauth.create_authorization_url(
                shop.provider["authorization_endpoint"], code_verifier=verifier
            )
            shop.verifiers[state] = verifier
            self.answer(303, {"Location": url, "Set-Cookie": f"shop_state={state}; HttpOnly; SameSite=Lax"})
        elif self.path.startswith("/callback"):
            cookie = SimpleCookie(self.headers.get("Cookie", "")).get("shop_state")
            if cookie and "code=" in self.path and cookie.value in shop.verifiers:
                token = shop.oauth.fetch_token(
                    authorization_response=self.path,
                    state=cookie.value,
                    code_verifier=shop.verifiers.pop(cookie.value),
                )
                keys = KeySet.import_key_set(requests.get(shop.provider["jwks_uri"], timeout=30).json())
                shop.sub = jwt.decode(token["id_token"], keys, ["RS256"]).claims["sub"]
                shop.fetch_reputation()
            self.answer(303, {"Location": "/"})
        else:
            self.answer(200, {"Content-Type": "text/html; charset=utf-8"}, PAGE.format(self.profile()))

    def do_POST(self) -> None:
        """Receive a webhook. It says only that something has changed, so fetch the current result."""
        shop, body = self.server, self.rfile.read(int(self.headers.get("Content-Length", 0)))
        try:
            event = Webhook(shop.credentials["webhook_secret"]).verify(body, dict(self.headers))
        except WebhookVerificationError:
            self.answer(400, {})
            return
        if event["data"]["sub"] == shop.sub:
            shop.fetch_reputation()
        self.answer(204, {})

    def profile(self) -> str:
        shop = self.server
        if shop.sub is None:
            return '<p><a href="/connect">Bring your reputation</a></p>'
        back = (
            f'<p><a href="{escape(shop.portal)}/me/">Withdraw on the portal</a>, and watch this change.</p>'
        )
        back += '<meta http-equiv="refresh" content="3">'
        if not (result := shop.result):
            return f"<p>No reputation is shared.</p>{back}"
        names = ", ".join(each["name"] for each in result["communities"] if each["slug"] in result["covers"])
        lines = [
            f"From {result['count']} ratings in {names}.",
            *(each["message"] for each in result["warnings"]),
        ]
        text = "".join(f"<p>{escape(line)}</p>" for line in lines)
        return f"<h3>Reputation elsewhere: {escape(result['verdict']['level'])}</h3>{text}{back}"

    def answer(self, status: int, headers: dict[str, str], body: str = "") -> None:
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, format: str, *args: Any) -> None:
        """Switch off the request log, since the callback's URL contains the authorization code."""


if __name__ == "__main__":
    Marketplace(sys.argv[1], json.loads(Path(sys.argv[2]).read_text()), int(sys.argv[3])).serve_forever()
