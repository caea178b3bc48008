import pytest

from aggregation.scoring import Context, score_everyone, with_standing
from tests.aggregation.scoring import twins
from tests.aggregation.scoring.records import NEGATIVE, POSITIVE, STARS, Record, columns, random_records


@pytest.mark.parametrize("params", [{}, {"time_weight": 0.9, "size_weight": 0, "credibility": "derived"}])
def test_every_ratee_gets_what_the_plain_loop_gives(params):
    records = random_records(3)
    as_of, standings = records[250].time, twins.derived_standings(records)
    scores = score_everyone(
        with_standing(columns(records, STARS), only=["derived"]), Context(as_of=as_of), params
    )
    expected = {
        ratee: found[0]
        for ratee in {each.ratee for each in records}
        if (found := twins.oras(twins.received(records, standings, ratee, as_of), as_of, **params))
    }
    assert dict(zip(scores.ratee, scores.score, strict=True)) == pytest.approx(expected)


def test_a_ratee_whose_weights_are_all_zero_has_no_entry():
    records = [Record(1, POSITIVE, ratee=1, reported=0), Record(2, NEGATIVE, ratee=2, reported=1e-200)]
    scores = score_everyone(columns(records), Context(as_of=2))
    assert (list(scores.ratee), list(scores.score), list(scores.count)) == ([2], [0], [1])
    assert scores.interval == [(0, pytest.approx(1.645**2 / (1 + 1.645**2), abs=1e-3))]
