"""A ratee who chooses to be seen only by approval."""

import json

import pytest
from django.core.management import CommandError

from aggregation.models import Certificate, LookUpLog, ProofRequest
from aggregation.reputation.suggestions import suggestions_for
from tests.aggregation.pages.reading import visible
from tests.portal import ALEX, add_community, page_of, record, run, score, store


@pytest.fixture(autouse=True)
def rated(alex, bazaar):
    store(bazaar, record(), record(ratee="bo@example.com"))
    store(add_community("forum"), record(), record(ratee="bo@example.com"))


def unlist(client):
    client.post("/me/listing/", {"unlist": ""})


@pytest.mark.parametrize("name", [ALEX, f"bazaar:{ALEX}"])
def test_they_look_unknown_on_every_way_in(alex, api, browser, name):
    def seen_as(who):
        pages = [(), ("compare",), ("feedback", "bazaar"), ("suggest", "bazaar")]
        texts = [
            *(visible(browser.get(page_of(who, *page))) for page in pages),
            visible(browser.post("/ranking/", {"candidates": who, "model": "oras"})),
            *(api.post(f"/api/v1/reputation{path}", {"ratee": who}).text for path in ("", "/history")),
            api.post("/api/v1/reputation/batch", {"queries": [{"ratee": who}]}).text,
        ]
        return [text.replace(who, "") for text in texts]

    unknown = seen_as("nobody@example.com")
    unlist(alex)
    assert seen_as(name) == unknown
    assert not LookUpLog.objects.exists()
    with pytest.raises(CommandError, match="No ratee"):
        run("score", name)
    assert score("bo@example.com").count == 2

    alex.post("/me/listing/", {"list": ""})
    assert not set(seen_as(name)) & set(unknown)


def test_they_are_left_out_of_suggested_weights(alex, agent, bazaar):
    assert suggestions_for(agent.pk, bazaar)["forum"].shared == 2
    unlist(alex)
    assert suggestions_for(agent.pk, bazaar)["forum"].shared == 1


def test_their_profile_goes_but_certificates_requests_and_their_own_page_work(alex, client):
    alex.post("/me/public/", {"handle": "alex"})
    alex.post("/me/certificates/", {"subject": ALEX, "preset": "balanced", "days": 1})
    unlist(alex)
    assert "no public profile" in alex.post("/me/public/", {"handle": "alex"}).text
    assert "not shared" in client.get("/p/alex/badge.svg").text

    asked = ProofRequest.objects.create(words="A lamp")
    alex.post(f"/me/requests/{asked.link}/", {"approve": ""})
    certificate = Certificate.objects.get()
    for page in (
        alex.get("/me/"),
        client.get(f"/prove/{asked.pk}/"),
        client.get(f"/certificates/{certificate.pk}/"),
    ):
        assert "From 2 ratings" in page.text
    assert json.loads(alex.get("/me/export.json").getvalue())["unlisted"] is True
