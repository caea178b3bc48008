"""A partner whose feedback keeps changing, and the check that a portal holds exactly what it does."""

import random

import pytest

from tests.aggregation.scoring import records, twins
from tests.feed import Feed
from tests.system.installation import eventually

MEMBERS = range(1, 13)
AS_OF = 1_800_000_000


class BusyPartner(Feed):
    def __init__(self, slug):
        super().__init__()
        self.slug, self.page_size = slug, 20
        self.draw = random.Random(slug)
        self.current = {}
        for member in MEMBERS:
            self.consent(str(member))

    @property
    def address(self):
        return self.slug, self.url, self.token

    def trade(self, count):
        """Mostly new ratings. Some are edited and some retracted, so a page stored out of turn shows."""
        for _ in range(count):
            number, chance = len(self.feedback), self.draw.random()
            id_ = self.draw.choice(list(self.current)) if self.current and chance < 0.2 else f"r{number}"
            if chance < 0.05:
                self.current.pop(id_, None)
                self.feedback.append({"id": id_, "retracted": True})
            else:
                rater, ratee = map(str, self.draw.sample(MEMBERS, 2))
                value, time = self.draw.randint(1, 5), 1_700_000_000 + 600 * number
                self.current[id_] = {"id": id_, "ratee": ratee, "rater": rater, "value": value, "time": time}
                self.feedback.append(self.current[id_])

    def where(self, column="community_id"):
        return f"{column} = (SELECT id FROM communities_community WHERE slug = '{self.slug}')"

    def make_due(self, site, *, full=False):
        columns = ["due_at", "full_read_due_at"] if full else ["due_at"]
        changes = ", ".join(f"{column} = '2000-01-01 00:00:00'" for column in columns)
        site.sql(f"UPDATE communities_communitystate SET {changes} WHERE {self.where()}")

    def cursor_in(self, site):
        [(cursor,)] = site.sql(f"SELECT feedback_cursor FROM communities_communitystate WHERE {self.where()}")
        return int(cursor or 0)

    def wait_for_page(self):
        """Until the portal has stored a page of feedback and asks for another."""
        seen = len(self.requests)
        eventually(lambda: [r.path for r in self.requests[seen:]].count("/feedback") > 1, pause=0.005)

    def assert_copied_to(self, site, key):
        """Once the portal has come to rest by itself: the same rows, and the scores of a plain loop."""
        at_rest = f"""
            SELECT 1 FROM communities_communitystate s JOIN aggregation_communitypass p USING (community_id)
            WHERE {self.where()} AND s.revision = p.revision AND due_at > CURRENT_TIMESTAMP AND failures = 0
        """
        eventually(lambda: site.sql(at_rest))
        stored = site.sql(f"""
            SELECT external_id, member_id, value, time FROM communities_feedback f
            JOIN communities_account a ON a.id = account_id WHERE {self.where("f.community_id")}
        """)
        ratings = sorted(self.current.values(), key=lambda each: each["time"])
        assert sorted(stored) == sorted((r["id"], r["ratee"], str(r["value"]), r["time"]) for r in ratings)

        history = [
            records.Record(r["time"], records.STARS[r["value"] - 1], r["rater"], r["ratee"]) for r in ratings
        ]
        standings = twins.derived_standings(history)
        for member in map(str, MEMBERS):
            expected, *_ = twins.oras(twins.received(history, standings, member), AS_OF)
            result = site.ask(key, f"{self.slug}:{member}", as_of=AS_OF)
            assert result["score"] == pytest.approx(expected, abs=1e-12)
            assert not any(each["stale"] for each in result["communities"])
