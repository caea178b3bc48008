import pytest

from oras.models import ApiKey
from tests.portal import ALEX, form_values, page_of, record, run, sign_up, store

ME = "me@example.com"


@pytest.fixture
def me(bazaar):
    mine = record("negative", rater=ME), record(ratee="good", rater=ME)
    store(bazaar, record(ratee=ME), record(ratee="stranger"), record(dimensions={"delivery": 5}), *mine)
    return sign_up("me", ME)


def test_the_api_sees_through_the_callers_own_accounts_like_the_command(me, api):
    query = {"ratee": ALEX, "model": "marsh"}
    assert api.post("/api/v1/reputation", query).json()["status"] == "no_data"
    api.credentials(HTTP_AUTHORIZATION=f"Bearer {ApiKey.issue(me.user)}")
    result = api.post("/api/v1/reputation", query).json()
    assert result["score"] < 0.5
    assert (
        result["score"]
        == run("score", ALEX, "--viewer", ME, "--query", '{"model": "marsh"}', "--json")["score"]
    )


def test_the_page_gives_the_decision_or_says_what_to_do(me, browser):
    page = me.get(page_of(), {"q": '{"model": "marsh"}'})
    [(name, advice)] = page.context["report"].advice
    assert (name, advice in page.text) == ("Bazaar", True)
    assert "link an account" not in page.text
    assert "link an account" in browser.get(page_of(), {"q": '{"model": "marsh"}'}).text


def test_weights_by_dimension_are_typed_as_text(me):
    values = form_values(me.get(page_of(), {"q": '{"model": "regret"}'}))
    page = me.post(page_of(), values | {"params.weights": "Delivery=2, quality = 0.5"}, follow=True)
    assert page.context["report"].result.query.params["weights"] == {"delivery": 2, "quality": 0.5}
    assert form_values(page)["params.weights"] == "delivery=2, quality=0.5"
    assert "Write names with numbers" in me.post(page_of(), values | {"params.weights": "delivery"}).text


@pytest.mark.parametrize(
    ("model", "order"),
    [
        ("favourite", ["bazaar:good", "bazaar:stranger", ALEX]),
        ("marsh", ["bazaar:good", ALEX, "bazaar:stranger"]),
    ],
)
def test_candidates_are_ranked(me, model, order):
    candidates = f"{ALEX}\r\nbazaar:stranger\n\nnobody@example.com\nbazaar:good"
    page = me.post("/ranking/", {"candidates": candidates, "model": model})
    assert [result.ratee for result, *_ in page.context["ranked"]] == order
    assert page.context["missing"] == ["nobody@example.com"]
