"""eBay's OAuth, Identity and Feedback APIs on one host."""

import base64
import json
import time
from datetime import UTC, datetime
from urllib.parse import urlencode

from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from communities.adapters.base import Connection
from tests.communities.adapters.standins.server import Answer, StandIn

SCOPE = "https://api.ebay.com/oauth/api_scope"
USER_SCOPES = {f"{SCOPE}/commerce.identity.readonly", f"{SCOPE}/commerce.feedback"}
APPLICATION, KEY_ID = "the application", "0a1b2c3d-0000-4000-8000-000000000001"


class Ebay(StandIn):
    """`sign_in(user_id)` gives a code. /oauth2/authorize sends `signed_in` back to `callback` with one."""

    token = "cert-0123456789"

    def __init__(self):
        super().__init__()
        self.usernames, self.entries = {}, {}
        self.codes, self.refresh_tokens, self.access_tokens = {}, {}, {}
        self.signed_in, self.callback = None, ""
        self.max_offset = 10**6
        self.gives_total = True  # The published sample reply has none.
        self.signing_key = ec.generate_private_key(ec.SECP256R1())

    @property
    def options(self):
        return {"client_id": "app", "ru_name": "Portal-ru", "auth_url": self.url, "identity_url": self.url}

    def connection(self):
        return Connection(url=self.url, token=self.token, options=self.options, allow_private=True)

    def add_user(self, user_id, username):
        self.usernames[user_id], self.entries[user_id] = username, []

    def rate(self, user_id, feedback_id, kind="POSITIVE", days_ago=1, **fields):
        """Entries are listed in reverse order of these calls, which stands for the order of the sales."""
        entered = datetime.fromtimestamp(time.time() - days_ago * 86_400, UTC).isoformat()
        rater = {"userId": "bo", "feedbackScore": 57, "role": "BUYER"}
        entry = {"feedbackId": str(feedback_id), "commentType": kind, "feedbackEnteredDate": entered}
        self.entries[user_id].insert(0, entry | {"providerUserDetail": rater, "feedbackScore": 9} | fields)

    def sign_in(self, user_id):
        code = f"code-{len(self.requests)}-{user_id}"
        self.codes[code] = user_id
        return code

    def signature(self, body, kid=KEY_ID):
        """The X-EBAY-SIGNATURE of a notice."""
        signed = base64.b64encode(self.signing_key.sign(body, ec.ECDSA(hashes.SHA1()))).decode()
        header = {"alg": "ecdsa", "kid": kid, "signature": signed, "digest": "SHA1"}
        return base64.b64encode(json.dumps(header).encode()).decode()

    def answer(self, request):
        if request.path == "/oauth2/authorize":
            if not set(request.query["scope"].split()) <= USER_SCOPES:
                return Answer({"error": "invalid_scope"}, 400)
            query = urlencode({"code": self.sign_in(self.signed_in), "state": request.query["state"]})
            return Answer(status=302, headers={"Location": f"{self.callback}?{query}"})
        if request.path == "/identity/v1/oauth2/token":
            return self._grant(request)
        user_id = self.access_tokens.get(request.headers.get("Authorization", "").removeprefix("Bearer "))
        if user_id is None:
            return _error(401, 1001)
        if request.path.startswith("/commerce/notification/v1/public_key/"):
            if user_id != APPLICATION or not request.path.endswith(KEY_ID):
                return _error(404, 195001)
            form = serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo
            return {"key": self.signing_key.public_key().public_bytes(*form).decode().replace("\n", "")}
        if request.path == "/commerce/identity/v1/user/":
            return {"userId": user_id, "username": self.usernames[user_id]}
        return (
            self._feedback(request.query)
            if request.path == "/commerce/feedback/v1/feedback"
            else _error(404, 2002)
        )

    def _grant(self, request):
        if (
            request.headers["Authorization"]
            != "Basic " + base64.b64encode(f"app:{self.token}".encode()).decode()
        ):
            return Answer(
                {"error": "invalid_client", "error_description": "client authentication failed"}, 401
            )
        form, grant = request.form, {"access_token": f"access-{len(self.requests)}", "expires_in": 7200}
        if form["grant_type"] == "client_credentials":
            user_id = form["scope"] == SCOPE and APPLICATION
        elif form["grant_type"] == "refresh_token":
            user_id = self.refresh_tokens.get(form["refresh_token"])
        elif user_id := form["redirect_uri"] == "Portal-ru" and self.codes.pop(form["code"], None):
            grant["refresh_token"] = f"v^1.1#refresh+{len(self.requests)}"
            self.refresh_tokens[grant["refresh_token"]] = user_id
        if not user_id:
            return Answer({"error": "invalid_grant", "error_description": "expired"}, 400)
        self.access_tokens[grant["access_token"]] = user_id
        return grant

    def _feedback(self, query):
        owner = next((id_ for id_, name in self.usernames.items() if name == query["user_id"]), None)
        offset, limit = int(query["offset"]), int(query["limit"])
        if owner is None or query["feedback_type"] != "FEEDBACK_RECEIVED" or not 25 <= limit <= 200:
            return _error(400, 501000 if owner is None else 501002)
        entries = self.entries[owner]
        if "filter" in query:
            start = time.time() - {"period:30": 30, "period:365": 365}[query["filter"]] * 86_400
            entries = [
                e
                for e in entries
                if not e["feedbackEnteredDate"]
                or datetime.fromisoformat(e["feedbackEnteredDate"]).timestamp() > start
            ]
        if query.get("sort") != "TIME":
            entries = sorted(entries, key=lambda entry: hash((entry["feedbackId"], len(self.requests))))
        if not entries:
            return _error(400, 501039)
        page = entries[offset : offset + limit] if offset <= self.max_offset else []
        pagination = {"count": len(page), "limit": limit, "offset": offset}
        pagination |= {"total": len(entries)} if self.gives_total else {}
        return {"feedbackEntries": page, "pagination": pagination}


def _error(status, number):
    return Answer({"errors": [{"errorId": number, "message": "Request refused"}]}, status)
