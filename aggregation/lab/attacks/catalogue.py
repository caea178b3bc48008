"""The simulated attacks. Each adds ratings to a scene."""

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
    """Whether its targets are the best-rated members, and not the worst."""


def _new_accounts(scene: Scene, share: float, top: bool = True) -> None:
    scene.rate(scene.new_accounts(scene.needed_for(share)), top=top)


def _established_accounts(scene: Scene, top: bool = True) -> None:
    scene.rate(scene.established_accounts(5), top=top)


def _ring(scene: Scene, sponsored: bool = False) -> None:
    ring = scene.new_accounts(10)
    if sponsored:
        scene.rate(scene.established_accounts(1), ring[0].member)
    for account in ring:
        scene.rate([other for other in ring if other is not account], account.member)
    scene.rate(ring)


def _flood(scene: Scene) -> None:
    scene.rate(list(islice(cycle(scene.established_accounts(3)), scene.needed_for(0.6))), seconds_apart=60)


def _cheap_sales(scene: Scene) -> None:
    scene.rate(scene.established_accounts(20), seconds_apart=DAY, amount=1)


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
    "ring-sponsored": Attack(
        "The same, after one of them earned a real rating", partial(_ring, sponsored=True)
    ),
    "flooding": Attack("Three established accounts supply 60% of the ratings, a minute apart", _flood),
    "cheap-sales": Attack("Twenty real sales of amount 1, a day apart, before a dear fraud", _cheap_sales),
    "new-name": Attack("The target starts over, and earns one real top rating", _new_name),
}
