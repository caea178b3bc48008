"""The attack lab: add invented ratings to a history, and see how far the scores and the verdict move."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

import numpy as np

from aggregation.lab.attacks.catalogue import ATTACKS, Attack
from aggregation.lab.attacks.scene import Scene, TooFewMembers, with_fakes
from aggregation.lab.attacks.staged import run_staged
from aggregation.lab.backtest import chosen_models
from aggregation.lab.verdicts import judge_records
from aggregation.scoring import Context, Ratings, default_anchors, fit, local_score, with_standing
from aggregation.scoring.ratings import Floats
from aggregation.scoring.verdict.levels import Judgement

__all__ = ["ATTACKS", "NoTargets", "run_attacks", "run_staged"]

TARGETS = 20
LEAST_RATINGS = 20


class NoTargets(ValueError):
    pass


def run_attacks(
    community: Ratings, models: Iterable[str] | None = None, attacks: Iterable[str] = ATTACKS
) -> dict[str, Any]:
    """Simulate each attack, and return how far it moves each model's score and the verdict, as JSON data.

    An attack adds fake ratings of all its target members to one copy of `community`. The raters' credibility
    and the forecast's coefficients are then computed again. A model's figures are None if it scores no
    target, or if the community has too few members for the attack.
    """
    names, ranked = chosen_models(models), _worst_first(community)
    anchors = default_anchors(community)
    honest = _Portal(community, anchors)
    results = {}
    for name in attacks:
        attack = ATTACKS[name]
        scenes = _scenes(attack, honest.community, ranked[-TARGETS:] if attack.on_best else ranked[:TARGETS])
        fakes = [fake for scene in scenes for fake in scene.fakes]
        attacked = _Portal(with_fakes(community, fakes), anchors) if fakes else honest
        before = [honest.record(scene.target, scene.now) for scene in scenes]
        after = [attacked.record(scene.scored_as, scene.now) for scene in scenes]
        results[name] = {
            "title": attack.title,
            "targets": len(scenes),
            "added": len(fakes),
            "models": {model: _moves(_scores(before, model), _scores(after, model)) for model in names},
            "verdict": _verdict_moves(list(map(judge_records, before)), list(map(judge_records, after))),
        }
    return results


class _Portal:
    def __init__(self, community: Ratings, anchors: Sequence[int]) -> None:
        self.community = with_standing(community, anchors=anchors)
        self._fitted = fit(self.community)

    def record(self, ratee: int, as_of: float) -> tuple[Ratings, Context]:
        context = Context(as_of=as_of, ratee=(ratee,), fitted=self._fitted, latest=self.community)
        return self.community[self.community.ratee == ratee], context


def _scores(records: Sequence[tuple[Ratings, Context]], model: str) -> Floats:
    """Return the model's score for each ratee's ratings in `records`, or NaN where it gives no score."""
    return np.array([local_score(*each, model=model).score for each in records], np.float64)


def _verdict_moves(before: Sequence[Judgement], after: Sequence[Judgement]) -> dict[str, Any]:
    chances = (np.array([each.chance for each in side], np.float64) for side in (before, after))
    return _moves(*chances) | {
        "levels_before": dict(Counter(each.level for each in before)),
        "levels_after": dict(Counter(each.level for each in after)),
    }


def _worst_first(community: Ratings) -> list[int]:
    ratees, code, counts = np.unique(community.ratee, return_inverse=True, return_counts=True)
    order = np.argsort(np.bincount(code, community.value) / counts, kind="stable")
    if not (ranked := ratees[order[counts[order] >= LEAST_RATINGS]].tolist()):
        raise NoTargets(f"Nobody has {LEAST_RATINGS} ratings or more, so there is no target to attack.")
    return ranked


def _scenes(attack: Attack, community: Ratings, targets: Sequence[int]) -> list[Scene]:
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


def _moves(before: Floats, after: Floats) -> dict[str, Any]:
    scored = ~np.isnan(before + after)
    shift = (after - before)[scored]
    figures = {
        "before": before[scored],
        "after": after[scored],
        "shift": shift,
        "absolute_shift": np.abs(shift),
    }
    return {name: float(values.mean()) if scored.any() else None for name, values in figures.items()}
