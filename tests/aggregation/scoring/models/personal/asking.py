"""Small invented communities on five stars, where v is 0, 1/4, 1/2, 3/4 or 1."""

from aggregation.scoring import local_score
from tests.aggregation.scoring.records import DAY, STARS, Community, Record, columns

ME, MY_OTHER, RATEE, RATEES_OTHER = 100, 101, 200, 201


def records(edges):
    """One rating a day from day 1, each (rater, ratee, stars), then optionally an amount and a role."""
    return [
        Record(day * DAY, STARS[stars - 1], rater, ratee, *rest)
        for day, (rater, ratee, stars, *rest) in enumerate(edges, 1)
    ]


def ask(model, edges, *, viewer=ME, ratee=RATEE, day=None, filters=None, known=None, **params):
    question = Community(records(edges)).ask(ratee, viewer, day and day * DAY, **(known or {}))
    return local_score(*question, model=model, params=params, filters=filters)


def mine(*stars):
    return [(ME, RATEE, each) for each in stars]


def contacts(*stars):
    """Members 1, 2 and so on get five stars from the viewer, and then give the ratee these."""
    members = range(1, len(stars) + 1)
    return [(ME, member, 5) for member in members] + [
        (member, RATEE, stars[member - 1]) for member in members
    ]


def dimensions(**rated):
    """`known` for detailed ratings, each (day, rater, stars)."""
    return {
        "detailed": {
            name: columns([Record(day * DAY, STARS[stars - 1], by, RATEE) for day, by, stars in rows], STARS)
            for name, rows in rated.items()
        }
    }


def figures(result, *names):
    return tuple(result.details[name] for name in names)
