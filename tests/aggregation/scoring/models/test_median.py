import pytest

from aggregation.scoring import local_score
from tests.aggregation.scoring import twins
from tests.aggregation.scoring.records import STARS, after, columns, random_community, series


@pytest.mark.parametrize(
    ("stars", "raters", "expected"),
    [
        ([5, 1, 4], [1, 2, 3], 0.75),
        ([5, 1, 4, 2], [1, 2, 3, 4], 0.5),
        ([5, 5, 5, 5, 2, 1], [1, 1, 1, 1, 2, 3], 0.25),
        ([5, 5, 5, 5, 2, 1], None, 1.0),
    ],
)
def test_it_is_the_middle_of_each_raters_latest(stars, raters, expected):
    records = series([STARS[star - 1] for star in stars], rater=raters)
    assert local_score(columns(records, STARS), after(records), model="median").score == expected


def test_it_orders_outcomes_by_the_agents_numbers():
    records = series([STARS[0], STARS[2], STARS[4]])
    ratings = columns(records, STARS).revalued({"1": 0.9})
    assert local_score(ratings, after(records), model="median").score == 0.9


@pytest.mark.parametrize("seed", range(3))
def test_it_matches_a_plain_loop(seed):
    community = random_community(seed)
    for ratee in community.members:
        own = [record for record in community.records if record.ratee == ratee]
        assert local_score(*community.ask(ratee), model="median").score == twins.median(own)
