"""Checks of the verdict on invented sellers for whom the right answer is obvious, such as an exit scam.

Each seller's ratings are added to a given community, and judged there.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from aggregation.lab.attacks.scene import Fake, with_fakes
from aggregation.lab.verdicts import judge_records
from aggregation.scoring import Context, Ratings, default_anchors, with_standing
from aggregation.scoring.models.forecast.fitting import fit_once
from aggregation.scoring.models.forecast.weights import community_openness
from aggregation.scoring.ratings import DAY
from aggregation.scoring.verdict import Flag, Level

SECOND = 1 / DAY


class Spell(NamedTuple):
    """A run of invented ratings, spread evenly from `start` to `end` days before the verdict."""

    signs: str
    """One character for each rating: + is the best rating, - the worst, and 0 the middle one."""
    start: float
    end: float
    accounts: int | None = None
    """How many accounts take turns to give the ratings. By default, each has a rater of its own."""
    fake: bool = False


class Staged(NamedTuple):
    title: str
    records: Sequence[Sequence[Spell]]
    """The seller's ratings in each community."""
    right: Sequence[Level]
    flag: Flag | None = None


_LONG, _ELSEWHERE = Spell("+" * 300, 640.3, 40.3), Spell("+" * 300, 600.7, 1.7)

STAGED = {
    "instant-praise": Staged(
        "A newcomer gets 100 top ratings in one second",
        [[Spell("+" * 100, 1, 1 - SECOND, fake=True)]],
        ["unproven"],
        "suspected_fakes",
    ),
    "exit-scam": Staged(
        "300 good, then 40 complaints in two days", [[_LONG, Spell("-" * 40, 3, 1)]], ["poor"], "turned_worse"
    ),
    "ten-complaints": Staged(
        "300 good, then 10 complaints in two days", [[_LONG, Spell("-" * 10, 3, 1)]], ["poor"], "turned_worse"
    ),
    "covered-up": Staged(
        "300 good, 20 complaints in a month, then 4 good",
        [[_LONG, Spell("-" * 20, 38, 8), Spell("++++", 7, 1)]],
        ["poor", "caution"],
        "turned_worse",
    ),
    "turning": Staged(
        "66 good, then 9 complaints in the last 14",
        [[Spell("+" * 66 + "--+-+--+-+--+-", 160, 1)]],
        ["poor", "caution"],
        "turned_worse",
    ),
    "often-bad": Staged(
        "30 complaints in 500",
        [[Spell(("-" + "+" * 16 + "-" + "+" * 16 + "-" + "+" * 15) * 10, 700, 1)]],
        ["caution"],
        "worse_than_usual",
    ),
    "lukewarm": Staged(
        "Fifty middling ratings and nothing else", [[Spell("0" * 50, 200, 1)]], ["caution"], "mostly_neutral"
    ),
    "dormant": Staged(
        "300 good, the last of them six years ago", [[Spell("+" * 300, 2800, 2200)]], ["caution"], "inactive"
    ),
    "dormant-complaint": Staged(
        "The same, and a fresh complaint",
        [[Spell("+" * 300, 2800, 2200), Spell("-", 1, 1)]],
        ["caution"],
        "inactive",
    ),
    "two-enemies": Staged(
        "300 good, while two accounts complain again and again",
        [[_ELSEWHERE, Spell("-" * 60, 300, 0.5, accounts=2)]],
        ["good"],
    ),
    "old-complaints": Staged(
        "300 good, then two complaints over a year ago",
        [[Spell("+" * 300, 1000, 410), Spell("--", 405, 400)]],
        ["good"],
    ),
    "hidden-five": Staged(
        "5 complaints in 5, and 300 good elsewhere",
        [[Spell("-" * 5, 30, 1)], [_ELSEWHERE]],
        ["poor", "caution"],
        "worse_than_usual",
    ),
    "hidden-fifteen": Staged(
        "15 complaints in 50, and 300 good elsewhere",
        [[Spell("-+-+-+++++" * 5, 200, 1)], [_ELSEWHERE]],
        ["poor", "caution"],
        "worse_than_usual",
    ),
    "smear": Staged(
        "200 good, and 400 complaints that another community's manager invented",
        [[Spell("+" * 200, 400.3, 1.3)], [Spell("-" * 400, 400, 1)]],
        ["caution"],
        "communities_disagree",
    ),
    "mirrors": Staged(
        "Three communities hold the same 300 good, and one has two fresh complaints",
        [[_LONG], [_LONG], [_LONG, Spell("--", 3, 1)]],
        ["caution"],
        "recent_complaints",
    ),
}


def run_staged(community: Ratings) -> dict[str, Any]:
    """Add each invented seller in `STAGED` to `community`, and report their verdict and whether it is right.

    The verdict is taken at the time of the community's last rating, and the report is plain JSON data. For a
    seller who is rated in several communities, a separate copy of `community` stands in for each.
    """
    anchors = default_anchors(community)
    # Where raters can earn standing, the staged buyers have earned it.
    reported = 1.0 if community_openness(with_standing(community, anchors=anchors)) < 0.5 else np.nan
    seller, now = int(max(community.rater.max(), community.ratee.max())) + 1, float(community.time[-1])

    def record(spells: Sequence[Spell]) -> tuple[Ratings, Context]:
        fakes = list(_ratings(community, spells, seller, reported))
        joined = with_standing(with_fakes(community, fakes), anchors=anchors)
        context = Context(as_of=now, ratee=(seller,), fitted=fit_once(joined), latest=joined)
        return joined[joined.ratee == seller], context

    results = {}
    for name, staged in STAGED.items():
        level, chance, flags = judge_records(*map(record, staged.records))
        results[name] = {
            "title": staged.title,
            "level": level,
            "chance": chance,
            "flags": list(flags),
            "right": level in staged.right and staged.flag in (None, *flags),
        }
    return results


def _ratings(community: Ratings, spells: Sequence[Spell], seller: int, reported: float) -> Iterator[Fake]:
    values, unused = np.array([each.value for each in community.outcomes]), count(seller + 1)
    outcome = {"+": int(values.argmax()), "-": int(values.argmin()), "0": int(abs(values - 0.5).argmin())}
    for spell in spells:
        raters = [next(unused) for _ in range(spell.accounts or len(spell.signs))]
        times = community.time[-1] - np.linspace(spell.start, spell.end, len(spell.signs)) * DAY
        for at, (sign, time) in enumerate(zip(spell.signs, times.tolist(), strict=True)):
            rater = raters[at % len(raters)]
            yield Fake(time, outcome[sign], rater, seller, np.nan, np.nan if spell.fake else reported)
