"""Stack Exchange's users and reputation history, for one site."""

import gzip
import json

from communities.adapters.base import Connection
from tests.communities.adapters.standins.server import Answer, StandIn


class StackExchange(StandIn):
    token = "app-key(("
    options = {"site": "superuser"}

    def __init__(self):
        super().__init__()
        self.users, self.events = {}, {}
        self.extra = {}  # Added to each reply, as a backoff is.

    def connection(self):
        return Connection(url=self.url, token=self.token, options=self.options, allow_private=True)

    def add_user(self, user_id, name, about_me=""):
        self.users[user_id] = {"user_id": user_id, "display_name": name, "about_me": about_me}
        self.events[user_id] = []

    def rate(self, user_id, kind="post_upvoted", post=501, time=1_700_000_000, points=10):
        event = {"reputation_history_type": kind, "creation_date": time, "reputation_change": points}
        self.events[user_id].insert(0, event | ({"post_id": post} if post else {}))

    def answer(self, request):
        query = request.query
        if request.path == "/filters/create":
            return self._wrap([{"filter": "!" + query["include"]}])
        if query.get("site") != self.options["site"] or query.get("key", self.token) != self.token:
            return error(400, "No site found, or the key is unknown")
        user_id, _, rest = request.path.removeprefix("/users/").partition("/")
        if not rest:
            user = dict(self.users.get(int(user_id), {}))
            if query.get("filter") != "!user.about_me":
                user.pop("about_me", None)
            return self._wrap([user] if user else [])
        page, size = int(query["page"]), int(query["pagesize"])
        if page > 25 and "key" not in query:
            return error(403, "page above 25 requires access token or app key")
        events = sorted(self.events.get(int(user_id), []), key=lambda event: -event["creation_date"])
        return self._wrap(events[(page - 1) * size : page * size], len(events) > page * size)

    def _wrap(self, items, more=False):
        body = json.dumps({"items": items, "has_more": more, "quota_remaining": 9990} | self.extra)
        return Answer(gzip.compress(body.encode()), headers={"Content-Encoding": "gzip"})


def error(number, message, status=400):
    return Answer({"error_id": number, "error_name": "error", "error_message": message}, status)
