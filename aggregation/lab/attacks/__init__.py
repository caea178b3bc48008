"""The attack lab: add invented ratings to a history, and see how far each model's scores move."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from aggregation.lab.attacks.catalogue import ATTACKS, Attack
from aggregation.lab.attacks.scene import Fake, Scene, TooFewMembers
from aggregation.lab.backtest import chosen_models
from aggregation.scoring import Context, Ratings, default_anchors, fit, local_score, with_standing
from aggregation.scoring.ratings import Floats

__all__ = ["ATTACKS", "NoTargets", "run_attacks"]

TARGETS = 20
LEAST_RATINGS = 20


class NoTargets(ValueError):
    pass


def run_attacks(
    community: Ratings, models: Iterable[str] | None = None, attacks: Iterable[str] = ATTACKS
) -> dict[str, Any]:
    """Plain JSON data. The standing and the fit are worked out anew with each attack's ratings in them.

    An attack hits all its targets in one history. A model's figures are None if it scores none of them, or if
    the community has too few members for the attack.
    """
    names, ranked = chosen_models(models), _worst_first(community)
    anchors = default_anchors(community)
    honest = _Portal(community, anchors)
    results = {}
    for name in attacks:
        attack = ATTACKS[name]
        scenes = _staged(attack, honest.community, ranked[-TARGETS:] if attack.on_best else ranked[:TARGETS])
        fakes = [fake for scene in scenes for fake in scene.fakes]
        attacked = _Portal(_with_fakes(community, fakes), anchors) if fakes else honest
        before = honest.scores([(scene.target, scene.now) for scene in scenes], names)
        after = attacked.scores([(scene.scored_as, scene.now) for scene in scenes], names)
        moves = {model: _moves(before[:, at], after[:, at]) for at, model in enumerate(names)}
        results[name] = {"title": attack.title, "targets": len(scenes), "added": len(fakes), "models": moves}
    return results


class _Portal:
    def __init__(self, community: Ratings, anchors: Sequence[int]) -> None:
        self.community = with_standing(community, anchors=anchors)
        self._fitted = fit(self.community)

    def scores(self, asked: Sequence[tuple[int, float]], models: Sequence[str]) -> Floats:
        """A row for each ratee and moment, and a column for each model. NaN is no data."""
        found = np.empty((len(asked), len(models)))
        for row, (ratee, as_of) in enumerate(asked):
            ratings = self.community[self.community.ratee == ratee]
            context = Context(as_of=as_of, ratee=(ratee,), fitted=self._fitted, latest=self.community)
            found[row] = [local_score(ratings, context, model=model).score for model in models]
        return found


def _worst_first(community: Ratings) -> list[int]:
    ratees, code, counts = np.unique(community.ratee, return_inverse=True, return_counts=True)
    order = np.argsort(np.bincount(code, community.value) / counts, kind="stable")
    if not (ranked := ratees[order[counts[order] >= LEAST_RATINGS]].tolist()):
        raise NoTargets(f"Nobody has {LEAST_RATINGS} ratings or more, so there is no target to attack.")
    return ranked


def _staged(attack: Attack, community: Ratings, targets: Sequence[int]) -> list[Scene]:
    taken = set(np.union1d(community.rater, community.ratee).tolist())
    unused = (member for member in count() if member not in taken)
    scenes = []
    for target in targets:
        scene = Scene(community, target, unused)
        try:
            attack.stage(scene)
        except TooFewMembers:
            continue
        scenes.append(scene)
    return scenes


def _with_fakes(community: Ratings, fakes: Sequence[Fake]) -> Ratings:
    columns: dict[str, Any] = dict(zip(Fake._fields, zip(*fakes, strict=True), strict=True))
    added = Ratings.of(community.outcomes, **columns)
    joined: dict[str, Any] = {
        name: np.concatenate([getattr(community, name), getattr(added, name)])
        for name in (*Fake._fields, "size", "role")
    }
    return replace(community, standing={}, **joined)[np.argsort(joined["time"], kind="stable")]


def _moves(before: Floats, after: Floats) -> dict[str, float | None]:
    scored = ~np.isnan(before + after)
    shift = (after - before)[scored]
    figures = {
        "before": before[scored],
        "after": after[scored],
        "shift": shift,
        "absolute_shift": np.abs(shift),
    }
    return {name: float(values.mean()) if scored.any() else None for name, values in figures.items()}
