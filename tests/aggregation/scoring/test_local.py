import pytest

from aggregation.scoring import MODELS, Context, InvalidParam, local_score, needs_graph
from aggregation.scoring.model import Estimate, Model
from aggregation.scoring.params import NoParams
from tests.aggregation.scoring.records import DAY, NEGATIVE, POSITIVE, after, columns, series


def test_a_role_leaves_out_the_other_role_and_ratings_without_one():
    records = series([POSITIVE, NEGATIVE, NEGATIVE], role=["seller", "buyer", None])
    result = local_score(columns(records), after(records), role="seller")
    assert (result.score, result.count, result.excluded) == (1, 1, {"role": 2})
    assert (
        local_score(columns(records[1:]), after(records), role="seller").reason
        == "No ratings in the chosen role."
    )


def test_a_rating_at_as_of_counts_and_a_later_one_does_not():
    assert local_score(columns(series([POSITIVE, NEGATIVE])), Context(as_of=DAY)).score == 1


@pytest.mark.parametrize("name", ["model", "role"])
def test_an_unknown_name_is_refused(name):
    with pytest.raises(InvalidParam, match=f"{name}: must be one of"):
        local_score(columns([]), Context(as_of=0), **{name: "nonsense"})


@pytest.mark.parametrize(("needs_ratings", "expected"), [(True, None), (False, 0.25)])
def test_a_model_may_declare_that_it_answers_without_ratings(monkeypatch, needs_ratings, expected):
    model = Model(
        name="hunch",
        title="",
        summary="",
        params=NoParams,
        estimate=lambda *_: Estimate(0.25, 1),
        needs_ratings=needs_ratings,
    )
    monkeypatch.setitem(MODELS, "hunch", model)
    result = local_score(
        columns(series([POSITIVE])), Context(as_of=9 * DAY), model="hunch", filters={"window_days": 1}
    )
    assert (result.score, result.count, result.probabilities) == (expected, 0, {})
    assert result.excluded == {"window_days": 1}


@pytest.mark.parametrize(
    ("model", "filters", "expected"),
    [
        ("histos", None, True),
        ("forecast", None, True),
        ("mean", {"neighbours": 3}, True),
        ("sporas", {"neighbours": None, "frequency": 0.1}, False),
    ],
)
def test_only_personal_queries_need_the_graph(model, filters, expected):
    assert needs_graph(model, filters) is expected
