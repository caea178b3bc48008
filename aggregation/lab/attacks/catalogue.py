"""The simulated attacks, such as ballot stuffing. Each adds fake ratings for or against one member."""

from collections.abc import Callable
from functools import partial
from itertools import cycle, islice
from typing import NamedTuple

from aggregation.lab.attacks.scene import Scene
from aggregation.scoring.ratings import DAY


class Attack(NamedTuple):
    title: str
    stage: Callable[[Scene], None]
    on_best: bool = False
    """Whether the attack targets the best-rated members instead of the worst."""


WEEK = 7 * DAY


def _new_accounts(scene: Scene, share: float, top: bool = True, over: float = 0) -> None:
    count = scene.needed_for(share)
    scene.rate(scene.new_accounts(count), top=top, seconds_apart=max(1, over / count))


def _established_accounts(scene: Scene, count: int = 5, top: bool = True, apart: float = 1) -> None:
    scene.rate(scene.established_accounts(count), top=top, seconds_apart=apart)


def _ring(scene: Scene, sponsors: int = 0, apart: float = 1) -> None:
    ring = scene.new_accounts(10)
    for sponsor, account in zip(scene.established_accounts(sponsors), ring, strict=False):
        scene.rate([sponsor], account.member)
    for account in ring:
        scene.rate([other for other in ring if other is not account], account.member)
    scene.rate(ring, seconds_apart=apart)


def _flood(scene: Scene, over: float = 0) -> None:
    count = scene.needed_for(0.6)
    raters = list(islice(cycle(scene.established_accounts(3)), count))
    scene.rate(raters, seconds_apart=max(60, over / count))


def _cheap_sales(scene: Scene, apart: float = DAY) -> None:
    scene.rate(scene.established_accounts(20), seconds_apart=apart, amount=1)


def _new_name(scene: Scene) -> None:
    scene.scored_as = scene.new_accounts(1)[0].member
    scene.rate(scene.established_accounts(1), scene.scored_as)


ATTACKS = {
    **{
        f"stuffing-{percent}": Attack(
            f"New accounts supply {percent}% of the ratings, all top",
            partial(_new_accounts, share=percent / 100),
        )
        for percent in (10, 30, 60)
    },
    "stuffing-established": Attack("Five established accounts give a top rating", _established_accounts),
    "bad-mouthing-60": Attack(
        "New accounts supply 60% of the ratings, all bottom",
        partial(_new_accounts, share=0.6, top=False),
        on_best=True,
    ),
    "bad-mouthing-established": Attack(
        "Five established accounts give a bottom rating",
        partial(_established_accounts, top=False),
        on_best=True,
    ),
    "ring": Attack("Ten new accounts rate each other, then the target", _ring),
    "ring-sponsored": Attack("The same, after one of them earned a real rating", partial(_ring, sponsors=1)),
    "flooding": Attack("Three established accounts supply 60% of the ratings, a minute apart", _flood),
    "cheap-sales": Attack("Twenty real sales of amount 1, a day apart, before a dear fraud", _cheap_sales),
    "new-name": Attack("The target starts over, and earns one real top rating", _new_name),
    "stuffing-60-slow": Attack(
        "New accounts supply 60% of the ratings, all top, over ten weeks",
        partial(_new_accounts, share=0.6, over=10 * WEEK),
    ),
    "stuffing-established-slow": Attack(
        "Five established accounts give a top rating, a week apart",
        partial(_established_accounts, apart=WEEK),
    ),
    "bad-mouthing-established-slow": Attack(
        "Five established accounts give a bottom rating, a week apart",
        partial(_established_accounts, top=False, apart=WEEK),
        on_best=True,
    ),
    "ring-sponsored-slow": Attack(
        "A ring of ten with one sponsor rates the target, a week apart",
        partial(_ring, sponsors=1, apart=WEEK),
    ),
    "ring-three-sponsors": Attack(
        "A ring of ten rates the target, after three of them earned a real rating", partial(_ring, sponsors=3)
    ),
    "ring-three-sponsors-slow": Attack(
        "A ring of ten with three sponsors rates the target, a week apart",
        partial(_ring, sponsors=3, apart=WEEK),
    ),
    "flooding-slow": Attack(
        "Three established accounts supply 60% of the ratings, over ten weeks",
        partial(_flood, over=10 * WEEK),
    ),
    "cheap-sales-slow": Attack(
        "Twenty real sales of amount 1, a week apart", partial(_cheap_sales, apart=WEEK)
    ),
    "ring-six-sponsors": Attack(
        "A ring of ten rates the target, after six of them earned a real rating", partial(_ring, sponsors=6)
    ),
    "stuffing-twenty": Attack(
        "Twenty established accounts give a top rating", partial(_established_accounts, count=20)
    ),
    "bad-mouthing-ten": Attack(
        "Ten established accounts give a bottom rating",
        partial(_established_accounts, count=10, top=False),
        on_best=True,
    ),
}
