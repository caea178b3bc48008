import random

import pytest

from aggregation.scoring import MODELS, Context, HistoryPoint, InvalidParam, history, local_score, timeline
from tests.aggregation.scoring import twins
from tests.aggregation.scoring.records import DAY, NEGATIVE, POSITIVE, Record, after, columns, series


def test_a_short_history_has_a_point_for_each_moment_and_one_at_as_of():
    records = [
        Record(1, POSITIVE, amount=5),
        Record(2, NEGATIVE, amount=70),
        Record(2, NEGATIVE),
        Record(3, POSITIVE),
        Record(10, NEGATIVE),
    ]
    assert history(columns(records), Context(as_of=9), model="mean") == [
        HistoryPoint(1, 1, 0, 5),
        HistoryPoint(2, 1 / 3, 2, 70),
        HistoryPoint(3, 0.5, 0, None),
        HistoryPoint(9, 0.5, 0, None),
    ]


def test_no_ratings_give_one_point_without_a_score():
    assert history(columns([]), Context(as_of=9)) == [HistoryPoint(9, None, 0, None)]


def test_ratings_in_another_role_leave_no_mark():
    records = series([NEGATIVE, POSITIVE], role=["buyer", "seller"], amount=[900, 3])
    assert history(columns(records), after(records), role="seller") == [HistoryPoint(2 * DAY, 1, 0, 3)]


@pytest.mark.parametrize("model", [name for name, model in MODELS.items() if not model.personal])
def test_thinning_keeps_both_ends_of_a_short_drop(model):
    outcomes = [POSITIVE] * 5000
    drops = [777, 2501, 4321]
    for start in drops:
        outcomes[start : start + 3] = [NEGATIVE] * 3
    records = series(outcomes, reported=1)
    ratings = columns(records)
    found = {point.time: point.score for point in history(ratings, after(records), model=model, points=40)}
    assert len(found) <= 40
    for start in drops:
        for time in (records[start - 1].time, records[start + 2].time):
            assert found[time] == local_score(ratings, Context(as_of=time), model=model).score


def test_thinning_prefers_one_dear_fraud_to_many_cheap_complaints():
    draw = random.Random(0)
    records = series(draw.choices([POSITIVE, NEGATIVE], [9, 1], k=5000), amount=20)
    records[3000] = records[3000]._replace(outcome=NEGATIVE, amount=5000)
    found = history(columns(records), after(records), model="ata", points=20)
    assert min(point.score for point in found if point.time > 500 * DAY) == pytest.approx(
        min(twins.ata(records)[500:])
    )
    assert sum(point.negatives for point in found) == sum(record.outcome == NEGATIVE for record in records)
    assert [point.amount for point in found].count(5000) == 1


def test_quiet_years_keep_their_points_beside_a_busy_day():
    records = series([POSITIVE] * 100) + [Record(101 * DAY + second, POSITIVE) for second in range(9000)]
    found = history(columns(records), after(records), model="mean", points=60)
    assert sum(point.time <= 100 * DAY for point in found) >= len(found) / 3


def test_a_very_long_history_gets_fewer_points(monkeypatch):
    monkeypatch.setattr(timeline, "WORK", 3000)
    records = series([POSITIVE, NEGATIVE] * 50)
    assert 10 < len(history(columns(records), after(records))) <= 30


@pytest.mark.parametrize("points", [0, 2.5, 10_001])
def test_a_bad_number_of_points_is_refused(points):
    with pytest.raises(InvalidParam, match="points"):
        history(columns([]), Context(as_of=0), points=points)
