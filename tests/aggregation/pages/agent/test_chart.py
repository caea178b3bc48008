"""The chart of a local score over time, and its cache."""

import json
import re

import pytest

from aggregation.pages.agent import chart
from aggregation.scoring import HistoryPoint
from tests.portal import DAY, page_of, record, store

DAY_1 = 19_000 * DAY


def test_points_are_placed_by_their_day_alone():
    def drawn(hour):
        days = [(0, 1, 0, 10), (1, 0.5, 1, 40), (4, 0.5, 0, None)]
        return chart.Chart.of(
            [HistoryPoint(DAY_1 + day * DAY + hour * day * 3600, *rest) for day, *rest in days]
        )

    assert drawn(0) == drawn(5)
    assert drawn(5).path == "M0.00 0.00H25.00V50.00H100.00V50.00"
    assert drawn(5).negatives == [("25.00", "50.00", "9 Jan 2022: 1 negative rating")]
    assert drawn(5).deals == [("0.00", "75.00", "8 Jan 2022: 10"), ("25.00", "0.00", "9 Jan 2022: 40")]


@pytest.fixture
def heights(browser, bazaar):
    """Gives the heights of the line's points, from the top, under the mean and these further settings."""
    store(bazaar, record(time=DAY_1, role="seller"), record("negative", time=DAY_1 + DAY))

    def heights(**query):
        page = browser.get(page_of(), {"q": json.dumps({"model": "mean"} | query)})
        path = re.search(r'class="line" d="([^"]+)"', page.text)[1]
        return [float(y) for y in re.findall(r"[ V]([\d.]+)", path)]

    return heights


def test_a_moved_weight_does_not_draw_the_chart_again(heights, monkeypatch):
    assert heights() == [0, 50, 50]
    monkeypatch.delattr(chart, "history_of")
    assert heights(communities={"bazaar": {"weight": 3}}) == [0, 50, 50]


def test_the_chart_follows_the_query_and_the_ratings(heights, bazaar):
    assert heights() == [0, 50, 50]
    swapped = {"bazaar": {"values": {"positive": 0, "negative": 1}}}
    assert heights(communities=swapped) == [100, 50, 50]
    assert heights(role="seller") == [0, 0]
    assert heights() == [0, 50, 50]
    store(bazaar, record("neutral", id="first", time=DAY_1 - DAY), finish=False)
    assert heights() == [50, 25, 50, 50]
    store(bazaar, record("neutral", id="first", time=DAY_1 + 2 * DAY), finish=False)
    assert heights() == [0, 50, 50, 50]
