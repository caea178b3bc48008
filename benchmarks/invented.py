"""Invented histories."""

import csv
import random
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from django.db import connection

from aggregation.passes import finish_pass
from communities.consent.accounts import admit
from communities.db.batches import batched
from communities.feedback.ingest import ingest
from communities.feedback.records import Member, is_address
from communities.models import Community
from communities.models.people import Basis

START = 1_600_000_000
SPAN = 150_000_000
RATINGS_EACH = 20
"""A market has this many ratings for each member."""

Items = Iterator[dict[str, Any]]


def ratings(count: int, ratee: Callable[[], str], members: int, first: int = 0, of: int = 0) -> Items:
    """Yield `count` ratings, from number `first` on, of a history with `of` ratings in five years."""
    dice = random.Random(first)
    for number in range(first, first + count):
        yield {
            "id": f"f{number}",
            "rater": f"m{dice.randrange(members)}",
            "ratee": ratee(),
            "value": dice.choices(["positive", "neutral", "negative"], [90, 4, 6])[0],
            "time": START + number * SPAN // (of or count),
            "amount": round(dice.lognormvariate(4, 1), 2),
            "rater_reputation": round(dice.random(), 2),
        }


def market(count: int, first: int = 0, of: int = 0) -> Items:
    """Yield ratings that members give each other at random, so that writes fall all over the indexes."""
    members, dice = (of or count) // RATINGS_EACH, random.Random(f"ratees {first}")
    return ratings(count, lambda: f"m{dice.randrange(members)}", members, first, of)


def write_csv(name: str, items: Items, *, ids: bool = True) -> Path:
    columns = ["id"] * ids + ["rater", "ratee", "value", "time", "amount", "rater_reputation"]
    with Path(name).open("w", newline="") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(items)
    return Path(name).resolve()


def fill(community: Community, items: Items) -> None:
    for batch in batched(items, 20_000):
        for ids in batched({item["ratee"] for item in batch}):
            admit(community, [Member(id_, True, id_ if is_address(id_) else "") for id_ in ids], Basis.FILE)
        ingest(community, batch, pulled=False)
    finish_pass(community.pk)
    analyse()


def analyse() -> None:
    """Update PostgreSQL's planner statistics, as autovacuum would within a minute."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")
