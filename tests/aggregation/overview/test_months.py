from datetime import UTC, date, datetime

import pytest

from aggregation.overview.months import Month, MonthlyTally
from aggregation.pages.manager.months_chart import MonthsChart
from aggregation.scoring import Outcome, Ratings

SCALE = [Outcome("up", 1.0, 1), Outcome("down", 0.0, -1)]


def months(time_zone, *rated):
    tally = MonthlyTally(time_zone)
    for moment, outcome in rated:
        time = datetime.fromisoformat(moment).replace(tzinfo=UTC).timestamp()
        tally.add([Ratings.of(SCALE, time=[time], rater=[1], outcome=outcome)])
    return [(each.first_day, each.ratings, each.complaints) for each in tally.months()]


def test_a_month_is_that_of_the_communitys_time_zone():
    rated = ("2025-03-31 14:59", 0), ("2025-03-31 15:00", 1), ("2025-04-20 10:00", 0)
    assert months("Asia/Tokyo", *rated) == [(date(2025, 3, 1), 1, 0), (date(2025, 4, 1), 2, 1)]


def test_a_bare_date_from_a_feed_keeps_its_month():
    rated = ("2025-04-01 00:00", 1), ("2025-04-01 00:01", 0)
    assert months("America/New_York", *rated) == [(date(2025, 3, 1), 1, 0), (date(2025, 4, 1), 1, 1)]


def test_the_chart_leaves_a_gap_for_a_month_without_ratings():
    chart = MonthsChart.of([Month(600, 50, 1), Month(601, 100, 4), Month(609, 25, 0)])
    assert (chart.most_ratings, chart.highest_rate) == (100, 0.04)
    assert [column.ratings for column in chart.columns] == [0.5, 1, *[0] * 7, 0.25]
    assert chart.rate_path == "M5.00 50.00L15.00 0.00M95.00 100.00"


@pytest.mark.parametrize(("numbers", "shown"), [([0], 1), ([600], 6), ([100, 600], 24)])
def test_the_chart_ends_with_the_latest_ratings(numbers, shown):
    columns = MonthsChart.of([Month(number, 1, 0) for number in numbers]).columns
    assert (len(columns), columns[-1].month.number) == (shown, numbers[-1])
