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
        self.solutions = {}  # By user. Moving a solution changes these, and logs no action.
        self.public_categories, self.loaded_later = {4}, set()
        self.hidden_users, self.hides_activity, self.login_required = set(), False, False

    def connection(self):
        return Connection(url=self.url, token=self.token, options=self.options, allow_private=True)

    def add_user(self, user_id, username, bio=""):
        self.users[user_id] = {"id": user_id, "username": username, "bio_raw": bio}
        self.actions[user_id], self.solutions[user_id] = [], []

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
        if action_type == 15:
            self.solutions[user_id].insert(0, action | fields)

    def move_solution(self, user_id, old_post, new_post):
        [old] = [each for each in self.solutions[user_id] if each["post_id"] == old_post]
        self.actions[user_id].remove(old)
        self.solutions[user_id].remove(old)
        self.solutions[user_id].insert(0, old | {"post_id": new_post, "acting_user_id": None})

    def answer(self, request):
        key = request.headers["Api-Key"]
        if key is not None and (key, request.headers["Api-Username"]) != (self.token, "system"):
            return Answer({"errors": ["You are not permitted."], "error_type": "invalid_access"}, 403)
        if key is None and self.login_required:
            return Answer({"errors": ["You need to be logged in."], "error_type": "not_logged_in"}, 403)
        if request.path == "/site.json":
            listed = {4, 5, 6} if key else self.public_categories - self.loaded_later
            return {"categories": [{"id": id_} for id_ in listed]}
        if request.path.startswith("/c/"):
            id_ = int(request.path.split("/")[2])
            return {"category": {"id": id_}} if key or id_ in self.public_categories else NOT_FOUND
        name = request.query.get("username") or request.path.removeprefix("/u/").removesuffix(".json")
        user = next((user for user in self.users.values() if user["username"].lower() == name.lower()), None)
        if user is None:
            return NOT_FOUND
        hidden = key is None and user["id"] in self.hidden_users
        if request.path.startswith("/u/"):
            if hidden:
                return {"user": {"id": user["id"], "username": user["username"], "profile_hidden": True}}
            return {
                "user": user | {"bio_raw": None} if key is None and user.get("trust_level") == 0 else user
            }
        offset, limit = int(request.query["offset"]), int(request.query["limit"])
        if request.path == "/solution/by_user.json":
            return NOT_FOUND if hidden else {"user_solved_posts": self.solutions[user["id"]][offset:][:limit]}
        kinds = [int(kind) for kind in request.query["filter"].split(",")]
        if key is None and (2 in kinds or hidden or self.hides_activity):
            return NOT_FOUND
        rows = [row for row in self.actions[user["id"]] if row["action_type"] in kinds]
        return {"user_actions": rows[offset:][: min(limit, self.max_limit)]}
