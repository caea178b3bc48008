"""A Discourse forum's profiles and user actions."""

from datetime import UTC, datetime

from communities.adapters.base import Connection
from tests.communities.adapters.standins.server import Answer, StandIn

NOT_FOUND = Answer({"errors": ["The requested URL could not be found."], "error_type": "not_found"}, 404)


class Discourse(StandIn):
    token = "admin-key-0123"
    options = {"requests_per_minute": "60000"}

    def __init__(self):
        super().__init__()
        self.users, self.actions = {}, {}
        self.max_limit = 30

    def connection(self):
        return Connection(url=self.url, token=self.token, options=self.options, allow_private=True)

    def add_user(self, user_id, username, bio=""):
        self.users[user_id] = {"id": user_id, "username": username, "bio_raw": bio}
        self.actions[user_id] = []

    def rate(self, user_id, post, rater=7, action_type=2, time=1_700_000_000, **fields):
        action = {
            "action_type": action_type,
            "created_at": datetime.fromtimestamp(time, UTC).strftime("%Y-%m-%dT%H:%M:%S.000Z"),
            "acting_user_id": rater,
            "target_user_id": user_id,
            "user_id": user_id,
            "post_id": post,
            "category_id": 4,
            "title": "Confidential title",
            "excerpt": "Confidential excerpt",
            "deleted": False,
        }
        self.actions[user_id].insert(0, action | fields)

    def answer(self, request):
        key = request.headers["Api-Key"]
        if key is not None and (key, request.headers["Api-Username"]) != (self.token, "system"):
            return Answer({"errors": ["You are not permitted."], "error_type": "invalid_access"}, 403)
        name = request.query.get("username") or request.path.removeprefix("/u/").removesuffix(".json")
        user = next((user for user in self.users.values() if user["username"].lower() == name.lower()), None)
        if user is None:
            return NOT_FOUND
        if request.path != "/user_actions.json":
            return {"user": user}
        kinds = [int(kind) for kind in request.query["filter"].split(",")]
        if 2 in kinds and key is None:
            return NOT_FOUND
        rows = [row for row in self.actions[user["id"]] if row["action_type"] in kinds]
        offset, limit = int(request.query["offset"]), min(int(request.query["limit"]), self.max_limit)
        return {"user_actions": rows[offset : offset + limit]}
