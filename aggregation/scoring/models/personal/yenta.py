"""Foner's Yenta (survey, 3.9): the ratee describes themselves, and other members sign what they know is true.

    support = 2^(1 - d) * (1 - 2^-n)            score = (1 + support) / 2

The search follows good ratings outward from the person who asks, and stops at the nearest signers. n is their
number, and d their distance in ratings. No number of distant signers therefore outweighs one who is nearer. A
signature by the person who asks has d = 0.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from aggregation.scoring.language import gettext, gettext_noop, ngettext
from aggregation.scoring.model import Context, Estimate, Model, NoData
from aggregation.scoring.models.personal.steps.experience import no_viewer, unlinked
from aggregation.scoring.models.personal.steps.referrals import trusted_circles
from aggregation.scoring.params import Number, param
from aggregation.scoring.ratings import Ratings


@dataclass(frozen=True)
class Params:
    depth: int = param(
        Number(
            default=3,
            low=1,
            high=5,
            whole=True,
            label=gettext_noop("Farthest voucher"),
            help=gettext_noop(
                "How many good ratings may lie between you and a voucher. 1 is someone you rated."
            ),
        )
    )


def estimate(ratings: Ratings, params: Params, context: Context) -> Estimate | NoData:
    if not context.viewer:
        return no_viewer()
    # Someone with several accounts signs once for each, all at the same moment.
    accounts: dict[tuple[int, float], set[int]] = defaultdict(set)
    for statement, voucher, time in context.vouches:
        if time <= context.as_of:
            accounts[statement, time].add(voucher)
    signatures = [(key[0], each) for key, each in accounts.items() if each.isdisjoint(context.ratee)]
    if not signatures:
        return NoData(gettext("Nobody has vouched for a statement by this person. Choose another model."))

    distance = _distances({member for _, each in signatures for member in each}, ratings, params, context)
    signers: dict[int, set[tuple[float, int]]] = defaultdict(set)
    for statement, each in signatures:
        signers[statement].add(min((distance.get(member, math.inf), member) for member in each))
    distances = [steps for steps, _ in set().union(*signers.values())]
    if (depth := min(distances)) == math.inf:
        return unlinked(
            gettext("No chain of good ratings leads from you to anyone who vouched for this person.")
        )

    nearest = distances.count(depth) if depth else 1
    details = {
        **_tally(distances),
        "nearest_vouchers": nearest,
        "statements": [
            {"statement": statement, **_tally([steps for steps, _ in signers[statement]])}
            for statement in sorted(signers)
        ],
        "advice": _advice(int(depth), nearest),
    }
    return Estimate((1 + 2 ** (1 - depth) * (1 - 0.5**nearest)) / 2, nearest, details=details)


def _distances(vouchers: set[int], ratings: Ratings, params: Params, context: Context) -> dict[int, int]:
    wanted, found = np.array(list(vouchers), np.int64), {}
    for steps, circle in enumerate(trusted_circles(ratings, context, params.depth + 1)):
        found.update(dict.fromkeys(wanted[np.isin(wanted, circle.members)].tolist(), steps))
        if len(found) == len(wanted):
            break
    return found


def _tally(distances: list[float]) -> dict[str, float | None]:
    near = [steps for steps in distances if steps < math.inf]
    return {"vouchers": len(distances), "within_reach": len(near), "depth": min(near, default=None)}


def _advice(depth: int, nearest: int) -> str:
    if not depth:
        return gettext("You have vouched for a statement by this person yourself.")
    if depth == 1:
        advice = ngettext(
            "%(count)d person whom you rated well "
            "vouched for something that this person says about themselves.",
            "%(count)d people whom you rated well "
            "vouched for something that this person says about themselves.",
            nearest,
        )
    else:
        advice = ngettext(
            "%(count)d person %(depth)d good ratings away from you "
            "vouched for something that this person says about themselves.",
            "%(count)d people %(depth)d good ratings away from you "
            "vouched for something that this person says about themselves.",
            nearest,
        )
    return advice % {"count": nearest, "depth": depth}


MODEL = Model(
    name="yenta",
    title=gettext_noop("Vouched statements (Yenta)"),
    summary=gettext_noop(
        "Shows how near to you the people stand who vouch for what this person says about themselves."
    ),
    params=Params,
    estimate=estimate,
    personal=True,
    needs_ratings=False,
)
