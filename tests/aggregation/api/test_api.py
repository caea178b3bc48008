import json

import jsonschema
import pytest
from django.core.management import CommandError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from aggregation.scoring import MODELS
from communities.consent.accounts import admit
from communities.feedback.records import Member
from communities.models.people import Basis
from tests.portal import ALEX, PLAIN, add_community, paper_example, record, run, store

URL = "/api/v1/reputation"
AS_OF = "2026-01-01T00:00:00Z"


@pytest.fixture(autouse=True)
def example(bazaar):
    store(bazaar, *paper_example())


def test_the_contracts_own_example_query_is_answered_like_the_command(api):
    add_community("forum")
    query = {
        "model": "oras",
        "as_of": AS_OF,
        "communities": {"bazaar": {"weight": 3, "values": {"neutral": 0.5}}, "forum": {"weight": 0}},
        "role": None,
        "dimension": None,
        "params": PLAIN | {"half_life_days": 180, "credibility": "reported"},
        "filters": {"window_days": None, "latest_per_rater": False, "frequency": None, "neighbours": None},
    }
    result = api.post(URL, query | {"ratee": "Alex@Example.com"}).json()
    assert (result["ratee"], result["as_of"], result["score"]) == ("Alex@Example.com", AS_OF, 0.65625)
    assert [round(end, 2) for end in result["interval"]] == [0.39, 0.85]
    assert result == run("score", "Alex@Example.com", "--query", json.dumps(query), "--json")
    assert result == api.post(URL, result["query"]).json()
    assert "0.65625, 90% interval 0.39 to 0.85, from 10 ratings" in run(
        "score", ALEX, "--query", json.dumps(query)
    )


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"ratee": None}, "ratee"),
        ({"ratee": "a\x00@example.com"}, "ratee"),
        ({"colour": 1}, "colour"),
        ({"viewer": "bazaar:bo"}, "viewer"),
        ({"model": "oracle"}, "model"),
        ({"model": ["oras"]}, "model"),
        ({"as_of": "2026-01-01"}, "as_of"),
        ({"role": "landlord"}, "role"),
        ({"dimension": 4}, "dimension"),
        ({"params": []}, "params"),
        ({"params": {"time_weight": 0.7, "size_weight": 0.4}}, "params.time_weight"),
        ({"params": {"time_weight": float("nan")}}, "params.time_weight"),
        ({"params": {"size_weight": "0.1"}}, "params.size_weight"),
        ({"params": {"half_life_days": 0}}, "params.half_life_days"),
        ({"params": {"theta": 3}}, "params.theta"),
        ({"params": {"\ud800": 3}}, "params.?"),
        ({"filters": {"window_days": -1}}, "filters.window_days"),
        ({"communities": {"nowhere": {}}}, "communities.nowhere"),
        ({"communities": {"bazaar": 3}}, "communities.bazaar"),
        ({"communities": {"bazaar": {"weigth": 3}}}, "communities.bazaar.weigth"),
        ({"communities": {"bazaar": {"weight": -1}}}, "communities.bazaar.weight"),
        ({"communities": {"bazaar": {"weight": float("inf")}}}, "communities.bazaar.weight"),
        ({"communities": {"bazaar": {"weight": 10**400}}}, "communities.bazaar.weight"),
        ({"communities": {"bazaar": {"values": {"neutral": 2}}}}, "communities.bazaar.values.neutral"),
        ({"communities": {"bazaar": {"values": {"meh": 0}}}}, "communities.bazaar.values.meh"),
    ],
)
def test_a_bad_query_is_refused_by_field(api, change, field):
    body = json.dumps({"ratee": ALEX} | change)
    reply = api.post(URL, body, content_type="application/json")
    assert (reply.status_code, reply.json()["field"]) == (400, field)
    if field != "ratee":
        with pytest.raises(CommandError) as caught:
            run("score", ALEX, "--query", body)
        assert str(caught.value) == reply.json()["detail"]


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (b"{", 400, "not valid JSON"),
        (b"\xff\xfe\xfd", 400, "not valid JSON"),
        (b"[]", 400, "must be a JSON object"),
        (b"", 400, "ratee"),
        (b"[" * 100_000, 400, "nested"),
        (b" " * 3_000_000, 413, "2 MiB"),
    ],
    ids=range(6),
)
def test_a_bad_body_is_refused(api, body, status, words):
    reply = api.post(URL, body, content_type="application/json")
    assert (reply.status_code, words in reply.json()["detail"]) == (status, True)


@pytest.mark.parametrize(
    "ratee", ["nobody@example.com", "bazaar:nobody", "nowhere:1", "alex", "%@example.com", ":"]
)
def test_only_an_exact_identifier_is_found(api, ratee):
    reply = api.post(URL, {"ratee": ratee})
    assert reply.status_code == 404
    assert reply.json() == {"detail": "No ratee with this identifier shares their reputation here."}


def test_a_result_reveals_no_identifier_that_was_not_given(api):
    forum = add_community("forum")
    admit(forum, [Member("member-77", True, ALEX, "Alex Secret")], Basis.PARTNER)
    store(forum, record(ratee="member-77", rater="rater-88"))
    by_member, by_address = (api.post(URL, {"ratee": ratee}).text for ratee in ("forum:member-77", ALEX))
    assert '"bazaar"' in by_member
    assert "alex" not in by_member.lower()
    assert not any(word in by_address for word in ("member-77", "rater-88", "Secret"))


def test_a_batch_answers_in_order_like_single_calls(api, bazaar):
    store(bazaar, record("negative", "bo"))
    queries = [{"ratee": ratee, "as_of": AS_OF} for ratee in ("bazaar:bo", "nobody@example.com", ALEX)]
    results = api.post(f"{URL}/batch", {"queries": queries}).json()["results"]
    assert results[::2] == [api.post(URL, query).json() for query in queries[::2]]
    assert (results[1]["ratee"], results[1]["status"]) == ("nobody@example.com", "not_found")


@pytest.mark.parametrize(
    ("queries", "field"),
    [
        ([{"ratee": ALEX}, {"ratee": ALEX, "params": {"time_weight": 2}}], "queries.1.params.time_weight"),
        ([{}], "queries.0.ratee"),
        ([{"ratee": ALEX}] * 1001, "queries"),
        (None, "queries"),
    ],
)
def test_a_bad_batch_names_the_query(api, queries, field):
    assert api.post(f"{URL}/batch", {"queries": queries}).json()["field"] == field


def test_many_ratees_take_as_many_queries_as_one(api, bazaar):
    store(bazaar, *(record(ratee=str(number)) for number in range(31)))
    api.post(URL, {"ratee": ALEX})  # Also takes the first block of the rate limit.
    counts = []
    for members in range(1), range(1, 31):
        with CaptureQueriesContext(connection) as queries:
            api.post(f"{URL}/batch", {"queries": [{"ratee": f"bazaar:{member}"} for member in members]})
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_history_ends_at_the_score(api):
    [history] = api.post(f"{URL}/history", {"ratee": ALEX, "params": PLAIN, "as_of": AS_OF}).json()[
        "communities"
    ]
    assert (history["points"][-1]["time"], history["points"][-1]["score"]) == (AS_OF, 0.65625)
    assert sum(point["negatives"] for point in history["points"]) == 2


def test_the_history_has_one_point_for_each_day_and_no_time_of_a_rating(api, bazaar):
    times = "2024-01-01T09:41:07Z", "2024-01-01T17:03:59Z", "2024-01-03T00:00:00Z", "2024-01-05T08:15:30Z"
    values = "positive", "negative", "positive", "neutral"
    store(bazaar, *(record(value, "bo", time=time) for value, time in zip(values, times, strict=True)))
    query = {"ratee": "bazaar:bo", "model": "mean", "as_of": "2024-01-05T12:00:00Z"}
    [history] = api.post(f"{URL}/history", query).json()["communities"]
    assert [(point["time"], point["score"], point["negatives"]) for point in history["points"]] == [
        ("2024-01-01T23:59:59Z", 1 / 2, 1),
        ("2024-01-03T23:59:59Z", 2 / 3, 0),
        ("2024-01-05T12:00:00Z", 2.5 / 4, 0),
    ]


def test_every_model_is_listed_and_answers_as_the_schema_says(api):
    schema = api.get("/api/v1/schema").json()
    models = api.get("/api/v1/models").json()
    assert [model["name"] for model in models] == list(MODELS)
    for model in models:
        defaults = {name: param["default"] for name, param in model["params"].items()}
        result = api.post(URL, {"ratee": ALEX, "model": model["name"], "params": defaults}).json()
        jsonschema.validate(
            result, {"$ref": "#/components/schemas/Result", "components": schema["components"]}
        )


def test_the_schema_is_valid_openapi_and_its_page_is_local(client):
    assert "openapi: 3.1" in run("spectacular", "--validate", "--fail-on-warn")
    page = client.get("/api/v1/docs").text
    assert "/static/drf_spectacular_sidecar/" in page
    assert "https://" not in page
