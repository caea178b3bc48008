"""Etsy's shops and reviews."""

from communities.adapters.base import Connection
from tests.communities.adapters.standins.server import Answer, StandIn


class Etsy(StandIn):
    token = "keystring:shared-secret"
    options = {}

    def __init__(self):
        super().__init__()
        self.shops, self.reviews = {}, {}
        self.max_offset = 12_000
        self.headers = {}

    def connection(self):
        return Connection(url=self.url, token=self.token, allow_private=True)

    def add_shop(self, shop_id, name, announcement=None):
        self.shops[shop_id] = {
            "shop_id": shop_id,
            "shop_name": name,
            "announcement": announcement,
            "title": None,
        }
        self.reviews[shop_id] = []

    def rate(self, shop_id, transaction_id, rating=5, time=1_700_000_000, **fields):
        review = {"transaction_id": transaction_id, "rating": rating, "created_timestamp": time, "review": ""}
        self.reviews[shop_id].append(review | fields)

    def answer(self, request):
        if request.headers["x-api-key"] != self.token:
            return Answer({"error": "Invalid API key"}, 403)
        shop_id, _, rest = request.path.removeprefix("/v3/application/shops").lstrip("/").partition("/")
        if not shop_id:
            name = request.query["shop_name"].lower()
            found = [shop for shop in self.shops.values() if name in shop["shop_name"].lower()]
            return {"count": len(found), "results": found}
        if int(shop_id) not in self.shops:
            return Answer({"error": "Shop not found"}, 404)
        if not rest:
            return self.shops[int(shop_id)]
        low, high, offset, limit = (
            int(request.query[k]) for k in ("min_created", "max_created", "offset", "limit")
        )
        if min(low, high) < 946_684_800 or offset > self.max_offset or limit > 100:
            return Answer({"error": "Parameter out of range"}, 400)
        found = [review for review in self.reviews[int(shop_id)] if low < review["created_timestamp"] < high]
        return Answer({"count": len(found), "results": found[offset : offset + limit]}, headers=self.headers)
