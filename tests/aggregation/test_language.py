"""A portal in another language, whose catalog holds whatever the source marks, in «quotes»."""

import ast
import json
from pathlib import Path

import pytest
from django.core.management import CommandError
from django.utils.html import escape

import aggregation
from aggregation.scoring import MODELS, Filters, local_score
from aggregation.scoring.params import declared
from communities.lookup_tables import scales
from tests.aggregation.scoring.queries import random_queries
from tests.aggregation.scoring.records import random_community
from tests.portal import ALEX, page_of, record, run, store
from tests.translation import translated

URL = "/api/v1/reputation"


def marked_messages():
    for path in *Path(aggregation.__file__).parent.rglob("*.py"), Path(scales.__file__):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.Call(ast.Name("_" | "gettext" | "gettext_noop"), [ast.Constant(message)]):
                    yield (message,)
                case ast.Call(ast.Name("ngettext"), [ast.Constant(one), ast.Constant(many), _]):
                    yield one, many


@pytest.fixture(scope="module")
def catalog():
    return {message: f"«{message}»" for forms in marked_messages() for message in forms}


@pytest.fixture(autouse=True)
def other_language(catalog):
    with translated(catalog):
        yield


def is_translated(text):
    return text.startswith("«") and text.endswith("»")


def test_the_result_page_is_translated(browser, bazaar):
    store(bazaar, record("negative"))
    page = browser.get(page_of()).text
    for words in (
        "ORAS weighted average",
        MODELS["oras"].summary,
        "Half-life in days",
        "Keep only each reviewer's latest rating.",
        "All raters count the same",
        "As a seller",
        "There is too little to go by: 1 rating, 0 without a complaint.",
    ):
        assert escape(f"«{words}»") in page


def test_the_apis_reasons_warnings_and_refusals_are_translated(api, bazaar):
    store(bazaar, record("negative"), record())

    def ask(**query):
        return api.post(URL, {"ratee": ALEX, **query}).json()

    [warning] = ask()["warnings"]
    assert warning["code"] == "too_little_data"
    assert warning["message"] == "«There is too little to go by: 2 ratings, 1 without a complaint.»"
    assert ask(filters={"window_days": 0.5})["reason"] == "«No ratings in the last 0.5 days.»"
    assert ask(params={"time_weight": 2})["detail"] == "params.time_weight: «must be a number from 0 to 1»"
    assert is_translated(ask(ratee="nobody@example.com")["detail"])


def test_the_list_of_models_is_translated_but_not_the_apis_reference(client, db):
    oras, *_ = client.get("/api/v1/models").json()
    assert oras["title"] == "«ORAS weighted average»"
    assert oras["params"]["half_life_days"]["title"] == "«Half-life in days»"
    query = json.loads(client.get("/api/v1/schema").content)["components"]["schemas"]["Query"]
    assert query["properties"]["role"]["title"] == "Role"


def test_every_declaration_is_marked():
    words = {each for model in MODELS.values() for each in (model.title, model.summary)}
    for params in Filters, *(model.params for model in MODELS.values()):
        for each in declared(params).values():
            words |= {each.label, each.help, *getattr(each, "options", {}).values()}
    assert words - {message for message, *_ in marked_messages()} == {""}


def test_every_models_sentences_are_translated():
    community, said = random_community(1), set()
    for model in MODELS:
        for who, how in random_queries(model, community, 40):
            result = local_score(*community.ask(**who), **how)
            said |= {result.reason, result.details.get("advice"), result.details.get("note")}
            said.update(result.details.get("reasons", ()))
    assert len(said) > 30
    assert {each for each in said if each and not is_translated(each)} == set()


def test_the_lab_stays_english():
    with pytest.raises(CommandError, match=r"^The scale 'moons' is unknown"):
        run("backtest", "ratings.csv", "--scale", "moons")
