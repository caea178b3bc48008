"""A partner whose feeds are plain logs, written from the protocol's description."""

from tests.communities.adapters.standins.server import Answer, StandIn


class Feed(StandIn):
    """`before(request)` runs ahead of each reply, and replaces it if it returns one."""

    token = "feed-token-0123456789"

    def __init__(self):
        super().__init__()
        self.members, self.feedback = [], []
        self.page_size = 3
        self.before = lambda request: None

    def consent(self, member, consent=True, **fields):
        email = {"email": member} if "@" in member else {}
        self.members.append({"id": member, "consent": consent, **email, **fields})

    def answer(self, request):
        if request.headers.get("Authorization") != f"Bearer {self.token}":
            return Answer({"error": "who are you?"}, 401)
        if (reply := self.before(request)) is not None:
            return reply
        log = self.members if request.path == "/members" else self.feedback
        if member := request.query.get("member"):
            ids = {item["id"] for item in log if item.get("ratee") == member}
            log = [item for item in log if item["id"] in ids]
        start = int(request.query.get("cursor") or 0)
        items = log[start : start + self.page_size]
        return {"items": items, "cursor": str(start + len(items)), "more": start + len(items) < len(log)}
