"""What holds for every model."""

import json
import random
import re
from dataclasses import asdict, replace

import pytest

from aggregation.scoring import MODELS, Filters, RatingGraph, history, local_score, needs_graph
from aggregation.scoring.params import parse
from tests.aggregation.scoring.queries import random_queries
from tests.aggregation.scoring.records import STARS, Community, columns, random_community

pytestmark = [pytest.mark.parametrize("model", MODELS), pytest.mark.filterwarnings("error")]


def results(model, community, count):
    found = [
        (who, how, local_score(*community.ask(**who), **how))
        for who, how in random_queries(model, community, count)
    ]
    assert any(result.score is not None for *_, result in found)
    return found


def test_a_result_is_a_score_inside_its_interval_or_a_reason(model):
    for *_, result in results(model, random_community(1), 200):
        if result.score is None:
            assert result.reason
            assert result.interval is None
        else:
            assert 0 <= result.interval[0] <= result.score <= result.interval[1] <= 1
            assert result.reason is None
            assert sum(result.probabilities.values()) == pytest.approx(1 if result.count else 0)


def test_a_result_is_strict_json_without_member_numbers(model):
    community = random_community(2)
    for *_, result in results(model, community, 100):
        text = json.dumps(asdict(result), allow_nan=False)
        assert json.loads(text)["details"] == result.details
        assert not set(re.findall(r"\d+", text)) & set(map(str, community.members))


def test_every_rating_is_counted_or_excluded(model):
    community = random_community(3)
    for who, _, result in results(model, community, 100):
        given = sum(r.ratee in who["ratee"] and r.time <= who["as_of"] for r in community.records)
        assert result.score is None or result.count + sum(result.excluded.values()) == given


def test_the_rows_of_a_result_are_the_ratings_counted(model):
    community = random_community(3)
    for who, _, result in results(model, community, 50):
        if result.score is not None:
            ratings = community.ask(**who)[0][result.rows]
            assert len(ratings) == result.count
            assert ratings.rater.tolist() == result.counted.rater.tolist()
            assert ratings.time.tolist() == result.counted.time.tolist()
            assert result.weights is None or (
                len(result.weights) == result.count and all(result.weights >= 0)
            )


def test_feedback_after_as_of_does_not_matter(model):
    community = random_community(4)
    for who, how, result in results(model, community, 30):
        earlier = Community([record for record in community.records if record.time <= who["as_of"]])
        assert local_score(*earlier.ask(**who), **how) == result


def test_arrival_order_does_not_matter(model):
    community = random_community(5, ties=False)
    shuffled = Community(random.Random(0).sample(community.records, len(community.records)))
    for who, how, result in results(model, community, 50):
        assert local_score(*shuffled.ask(**who), **how) == result


def test_filled_in_defaults_reproduce_the_result(model):
    community = random_community(6)
    for who, how, result in results(model, community, 50):
        echo = how | {
            "params": asdict(parse(MODELS[model].params, how["params"])),
            "filters": asdict(parse(Filters, how["filters"])),
        }
        assert local_score(*community.ask(**who), **json.loads(json.dumps(echo))) == result


def test_ratings_of_the_ratee_never_come_from_the_graph(model):
    community = random_community(7)
    for who, how, result in results(model, community, 50):
        ratings, context = community.ask(**who)
        others = columns([record for record in community.records if record.ratee not in who["ratee"]], STARS)
        graph = RatingGraph(others) if needs_graph(model, how["filters"]) else None
        again = local_score(ratings, replace(context, graph=graph), **how)
        assert (again.score, again.excluded) == (pytest.approx(result.score), result.excluded)


@pytest.mark.parametrize("points", [1, 2, 8, 200])
def test_each_point_of_a_history_is_the_score_at_its_time(model, points):
    community = random_community(8)
    for who, how in random_queries(model, community, 12):
        ratings, context = community.ask(**who)
        found = history(ratings, context, points=points, **how)
        times = [point.time for point in found]
        assert len(found) <= points
        assert times == sorted(set(times))
        assert times[-1] == context.as_of
        for point in found:
            expected = local_score(ratings, replace(context, as_of=point.time), **how).score
            assert point.score == expected
