"""Random valid queries, drawn from the declarations, so that a new model is covered as it is registered."""

import math
import random

from aggregation.scoring import MODELS, Filters, InvalidParam
from aggregation.scoring.model import Vouch
from aggregation.scoring.params import Choice, Flag, Number, Text, Weights, declared, parse
from tests.aggregation.scoring.records import STARS, columns

DIMENSIONS = ["delivery", "quality"]


def value_for(declaration, draw):
    match declaration:
        case Flag():
            return draw.random() < 0.5
        case Choice(options=options):
            return draw.choice(list(options))
        case Number(low=low, high=high, whole=whole):
            # Wide ranges do their work near the low end, so most draws are even in the logarithm.
            inside = low + math.expm1(draw.random() * math.log1p(high - low))
            value = draw.choice([low, high, inside, inside, inside])
            return round(value) if whole else value
        case Text():
            return draw.choice([*DIMENSIONS, "never rated"])
        case Weights():
            names = draw.sample([*DIMENSIONS, "never rated"], draw.randint(0, 3))
            return {name: draw.choice([0, 1, 3 * draw.random()]) for name in names}
    raise NotImplementedError(f"teach value_for to draw a {type(declaration).__name__}")


def settings_for(params, draw, chance):
    while True:
        given = {
            name: value_for(each, draw) for name, each in declared(params).items() if draw.random() < chance
        }
        try:
            parse(params, given)
        except InvalidParam:
            continue
        return given


def detailed_for(received, draw):
    """Most ratings come with each dimension, at an outcome of its own."""
    return {
        name: columns(
            [r._replace(outcome=draw.choice(STARS)) for r in received if draw.random() < 0.7], STARS
        )
        for name in DIMENSIONS
    }


def vouches_for(community, draw):
    return [
        Vouch(10**6 + draw.randrange(3), draw.choice(community.members), draw.choice(community.records).time)
        for _ in range(draw.choice([0, 3, 10, 20]))
    ]


def random_queries(model, community, count):
    """(who, how): keyword arguments of `Community.ask` and of `local_score`."""
    draw = random.Random(model)
    for _ in range(count):
        ratee = tuple(draw.sample(community.members, draw.choice([1, 1, 2])))
        viewer = tuple(draw.sample(community.members, draw.choice([0, 1, 1, 1, 2])))
        received = [record for record in community.records if record.ratee in ratee]
        # Two members drawn at random have seldom met, and some models know only the viewer's own deals.
        if (raters := [r.rater for r in received if r.rater is not None]) and draw.random() < 0.4:
            viewer = tuple(dict.fromkeys([draw.choice(raters), *viewer[1:]]))
        who = {
            "ratee": ratee,
            "viewer": viewer,
            "detailed": detailed_for(received, draw),
            "vouches": vouches_for(community, draw),
            "as_of": draw.choice(community.records).time + draw.choice([0, 1000]),
        }
        how = {
            "model": model,
            "params": settings_for(MODELS[model].params, draw, 0.6),
            "role": draw.choice([None, None, None, "seller", "buyer"]),
            "filters": settings_for(Filters, draw, 0.2),
        }
        yield who, how
