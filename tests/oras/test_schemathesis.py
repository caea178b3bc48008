"""Generated requests, valid and not: no server error, and no reply that differs from the OpenAPI schema."""

from collections import Counter
from datetime import timedelta

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from aggregation.proof.certificates import issue
from aggregation.reputation.query import parse_query
from aggregation.scoring import MODELS
from aggregation.scoring.params import declared
from oras.models import ApiKey
from oras.wsgi import application
from tests.portal import ALEX, add_community, paper_example, record, sign_up, store

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
RATEES = [ALEX, "bazaar:bo", "market:cy", "nobody@example.com"]
EXAMPLES = 40
NOT_FOR_API_KEYS = "/api/v1/me/reputation", "/api/v1/communities/{slug}/pull"


@pytest.fixture
def alex(transactional_db):
    """Alex and Bo have both rated Cy, so that personal models have something to go on."""
    deal = {"amount": 80, "role": "seller", "dimensions": {"delivery": 4}}
    ratings = [
        record(ratee="bo", rater=ALEX, **deal),
        record(-1, "cy", rater="bo"),
        record(ratee="cy", rater=ALEX),
    ]
    store(add_community("bazaar"), *paper_example(), *ratings, record("unheard of"))
    store(add_community("market", "stars"), record(4, **deal), record(2, "cy", rater=ALEX))
    return sign_up("alex", ALEX)


@st.composite
def about_real_ratees(draw, query):
    """A generated query names nobody, and seldom a real community or parameters of its own model."""
    if not isinstance(query, dict) or draw(st.integers(0, 9)) == 9:
        return query
    query = query | {"ratee": draw(st.sampled_from(RATEES))}
    if isinstance(choices := query.get("communities"), dict):
        query["communities"] = dict(zip(["bazaar", "market"], choices.values(), strict=False))
    if isinstance(params := query.get("params"), dict):
        fitting = [name for name, model in MODELS.items() if params.keys() <= declared(model.params).keys()]
        query["model"] = draw(st.sampled_from(fitting or list(MODELS)))
    return query


@pytest.mark.slow
def test_replies_conform_to_the_schema(alex):
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema", application)
    headers = {"Authorization": f"Bearer {ApiKey.issue(alex.user)}"}
    certificate = issue(
        alex.ratee.pk, parse_query({"ratee": ALEX}), timedelta(days=1), "https://oras.example"
    )
    answered = Counter()

    def send(case, headers=headers):
        reply = case.call_and_validate(headers=headers, checks=CHECKS)
        answered[case.path] += reply.status_code == 200
        return reply.json()

    @seed(8)
    @settings(
        max_examples=EXAMPLES,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(data=st.data())
    def fuzz(cases, data):
        case = data.draw(cases)
        if case.path.endswith("batch"):
            if isinstance(case.body, dict) and isinstance(queries := case.body.get("queries"), list):
                case.body["queries"] = [data.draw(about_real_ratees(query)) for query in queries]
        elif "reputation" in case.path:
            case.body = data.draw(about_real_ratees(case.body))
        send(case)

    for operation in (each.ok() for each in schema.get_all_operations()):
        if operation.path in NOT_FOR_API_KEYS:
            case = operation.Case(path_parameters={"slug": "bazaar"} if "slug" in operation.path else None)
            assert "detail" in send(case)
            del answered[operation.path]
            continue
        send(operation.Case(), headers={})
        for mode in list(GenerationMode) if operation.body else [GenerationMode.POSITIVE]:
            fuzz(operation.as_strategy(generation_mode=mode))
    assert answered.pop("/api/v1/models")
    assert min(answered.values()) >= 10, answered

    for path in "/api/v1/reputation", "/api/v1/reputation/history":
        for model in MODELS:
            for ratee in RATEES[:3]:
                assert (
                    send(schema[path]["POST"].Case(body={"ratee": ratee, "model": model}))["model"] == model
                )
    assert send(schema["/api/v1/certificates/check"]["POST"].Case(body={"certificate": certificate.token}))[
        "valid"
    ]
