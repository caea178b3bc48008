"""Generating the demo's ratings. The random seed is fixed, so only their dates depend on when it is run."""

import itertools
import random
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

DAY = 86_400
YEARS = 730
VIEWER = "agent@example.com"
REGULARS = [VIEWER, *(f"regular-{number}@example.com" for number in range(1, 60))]

COMMUNITIES = {
    "bazaar": ("Example Bazaar", "ebay"),
    "crafts": ("Example Crafts", "stars"),
    "forum": ("Example Forum", "thumbs"),
    "shop": ("Example Shop", "stars"),
}
_MUTUAL = "bazaar", "crafts", "forum"
"""The communities in which the regular members rate each other.

Buyers in the shop come only once, and are never rated.
"""
_VALUES: dict[str, dict[bool, list[Any]]] = {
    "bazaar": {True: ["positive"] * 14 + ["neutral"], False: ["negative"] * 4 + ["neutral"]},
    "crafts": {True: [5, 5, 5, 4], False: [1, 1, 2, 3]},
    "shop": {True: [5, 5, 5, 5, 4], False: [1, 1, 2]},
    "forum": {True: ["up"], False: ["down"]},
}
_COMMENTS = {
    True: ["Just as promised.", "Quick and friendly.", "No trouble at all.", "Would deal again.", "", ""],
    False: ["Did not keep their word.", "No answer for weeks.", "Not what was described.", ""],
}


@dataclass
class World:
    now: float
    dice: random.Random = field(default_factory=lambda: random.Random(2009))
    feedback: dict[str, list[dict[str, Any]]] = field(
        default_factory=lambda: {slug: [] for slug in COMMUNITIES}
    )

    def regular(self) -> str:
        return self.dice.choice(REGULARS)

    def deals(
        self,
        slug: str,
        ratee: str,
        count: int,
        *,
        days_ago: tuple[float, float] = (YEARS, 1),
        good: float,
        price: tuple[float, float] = (20, 400),
        rater: Callable[[], str] | None = None,
        role: str = "seller",
    ) -> None:
        """Add `count` rated deals of `ratee`, each of which goes well with the chance `good`."""
        dice, records = self.dice, self.feedback[slug]
        for _ in range(count):
            well, by = dice.random() < good, (rater or self.regular)()
            if by == ratee:
                continue
            record = {
                "id": f"{slug}-{len(records) + 1}",
                "ratee": ratee,
                "rater": by,
                "value": dice.choice(_VALUES[slug][well]),
                "time": round(self.now - DAY * dice.uniform(*days_ago)),
                "comment": dice.choice(_COMMENTS[well]),
            }
            if slug != "forum":
                record |= {"amount": round(dice.uniform(*price), 2), "currency": "EUR", "role": role}
            if slug == "crafts":
                quality, delivery = (
                    dice.choice(_VALUES[slug][well]),
                    dice.choice([3, 4, 5] if well else [1, 2]),
                )
                record["dimensions"] = {"quality": quality, "delivery": delivery}
            records.append(record)


def _steady(world: World, who: str) -> None:
    world.deals("bazaar", who, 140, good=0.98, price=(30, 900))
    world.deals("bazaar", who, 12, good=1, role="buyer")
    world.deals("crafts", who, 55, good=0.97)
    world.deals("forum", who, 30, good=0.95)


def _newcomer(world: World, who: str) -> None:
    world.deals("crafts", who, 3, days_ago=(20, 2), good=1, price=(15, 60))


def _cheat(world: World, who: str) -> None:
    world.deals("bazaar", who, 120, days_ago=(500, 45), good=1, price=(2, 12))
    world.deals("bazaar", who, 7, days_ago=(40, 3), good=0, price=(900, 2400))


def _propped_up(world: World, who: str) -> None:
    world.deals("bazaar", who, 16, days_ago=(400, 30), good=0.25)
    fakes = (f"fake-{number}" for number in range(100))
    world.deals("bazaar", who, 70, days_ago=(12, 2), good=1, price=(1, 5), rater=lambda: next(fakes))


def _two_faced(world: World, who: str) -> None:
    world.deals("crafts", who, 90, good=0.99)
    world.deals("bazaar", who, 45, good=0.3)


def _turned_bad(world: World, who: str) -> None:
    buyers = (f"buyer-{number}" for number in itertools.count(1))
    sell = partial(world.deals, "shop", price=(15, 90), rater=buyers.__next__)
    for number in range(1, 21):
        sell(f"stall-{number}@example.com", 50, good=0.99)
    sell(who, 180, days_ago=(YEARS, 25), good=1)
    sell(who, 14, days_ago=(21, 1), good=0.35)
    # These two give the shop's owner more to look into.
    sell("sloppy-stall@example.com", 90, good=0.87)
    sell("new-stall@example.com", 30, days_ago=(3.01, 3), good=1)


class Story(NamedTuple):
    email: str
    title: str
    hint: str
    tell: Callable[[World, str], None]


STORIES = [
    Story("steady@example.com", "A steady seller", "Two good years in three communities.", _steady),
    Story("newcomer@example.com", "A newcomer", "Three good ratings are too few for a verdict.", _newcomer),
    Story("cheat@example.com", "Honest on cheap goods, then a cheat", "Try “Large purchase”.", _cheat),
    Story("propped@example.com", "Propped up by fake accounts", "Try “Sceptical”.", _propped_up),
    Story("two-faced@example.com", "Good here, bad there", "Move the communities' weights.", _two_faced),
    Story("turned@example.com", "A good seller who turned bad", "In a shop of one-time buyers.", _turned_bad),
]


def invent(now: float) -> dict[str, list[dict[str, Any]]]:
    """Generate the demo's feedback records, dated back from `now`, and return them by community slug.

    The regular members also rate each other, which makes them credible as raters.
    """
    world = World(now)
    for slug in _MUTUAL:
        for number, who in enumerate(REGULARS):
            # The same people do badly in both markets, and other people in the forum.
            kind = (number + (3 if slug == "forum" else 0)) % 10
            turn = world.dice.uniform(30, YEARS - 200)
            if kind in (7, 8):  # They turn bad and soon leave, as cheats do.
                world.deals(slug, who, 16, days_ago=(YEARS + 60, turn), good=0.96)
                world.deals(slug, who, 8, days_ago=(turn, turn - 25), good=0.1)
            else:
                world.deals(slug, who, 24, days_ago=(YEARS + 60, 1), good=0.6 if kind == 9 else 0.97)
    for story in STORIES:
        story.tell(world, story.email)
    return {
        slug: sorted(records, key=lambda record: record["time"]) for slug, records in world.feedback.items()
    }
