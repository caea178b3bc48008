"""Random valid queries, drawn from the declarations, so that a new model is covered as it is registered."""

import math
import random

from aggregation.scoring import MODELS, Filters, InvalidParam
from aggregation.scoring.params import Choice, Flag, Number, declared, parse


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


def random_queries(model, community, count):
    """(who, how): keyword arguments of `Community.ask` and of `local_score`."""
    draw = random.Random(model)
    for _ in range(count):
        who = {
            "ratee": tuple(draw.sample(community.members, draw.choice([1, 1, 2]))),
            "viewer": tuple(draw.sample(community.members, draw.choice([0, 1, 1, 1, 2]))),
            "as_of": draw.choice(community.records).time + draw.choice([0, 1000]),
        }
        how = {
            "model": model,
            "params": settings_for(MODELS[model].params, draw, 0.6),
            "role": draw.choice([None, None, None, "seller", "buyer"]),
            "filters": settings_for(Filters, draw, 0.2),
        }
        yield who, how
