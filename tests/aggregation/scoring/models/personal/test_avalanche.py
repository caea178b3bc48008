from pytest import approx

from aggregation.scoring import local_score
from aggregation.scoring.models.personal import avalanche
from tests.aggregation.scoring.models.personal.asking import RATEE, ask, figures, mine
from tests.aggregation.scoring.records import NEGATIVE, POSITIVE, after, columns, series


def test_own_deals_set_the_price():
    # 0.5, then 0.7 * 0.5 + 0.3 = 0.65, then 0.7 * 0.65 = 0.455.
    result = ask("avalanche", [*mine(4, 2), (1, RATEE, 5)], price=200)
    assert figures(result, "source", "risk_adjusted_price") == ("own", approx(200 * (2 - 0.455)))
    assert "200.00 as 309.00" in result.details["advice"]


def test_the_agency_needs_no_viewer_and_moves_by_each_raters_reputation():
    # beta is 0.5 * 1, then 0.5 * 0.2: from 0.5 to 0.75, then to 0.9 * 0.75.
    records = series([POSITIVE, NEGATIVE], reported=[1.0, 0.2])
    result = local_score(columns(records), after(records), model="avalanche", params={"gamma": 0.5})
    assert (result.score, result.details["source"]) == (approx(0.675), "agency")
    assert avalanche.course(columns(records), avalanche.Params(gamma=0.5)) == approx([0.75, 0.675])


def test_raters_without_any_reputation_tell_the_agency_nothing():
    records = series([POSITIVE], reported=0.0)
    assert local_score(columns(records), after(records), model="avalanche").score is None
