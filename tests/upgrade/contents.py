"""What a kept portal holds, and the check that all of it is still there. Both run inside that portal.

The expected scores come from the ORAS paper and the plain-loop twins, never from the portal.
"""

import json
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.cache import cache
from django.db import transaction
from django.test import Client

from aggregation.models import CommunityPass, Pack, SavedQuery, Standing
from aggregation.passes import finish_pass
from aggregation.proof.certificates import check, issue
from aggregation.reputation.query import parse_query
from communities.consent.decisions import withdraw
from communities.models import Community, Feedback
from oras.models import ApiKey, PortalSettings, User
from tests.aggregation.scoring import records, twins
from tests.portal import ALEX, PASSWORD, PLAIN, T0, add_community, paper_example, record, sign_up, store
from tests.upgrade import everything, since_0_2

WITHDRAWN = "gone@example.com"
PARTNER_TOKEN = "not-a-real-partner-token"
AS_OF = T0 + 100 * records.DAY


def fill():
    """Returns what `verify` is to find."""
    bazaar, market = add_community("bazaar"), add_community("market", "stars")
    add_community("shop", url="https://shop.example", token=PARTNER_TOKEN)
    history = [each._replace(time=T0 + each.time) for each in records.random_records(3, count=30, members=4)]
    store(market, *map(_as_item, history))
    store(bazaar, *paper_example())
    store(bazaar, record(ratee=WITHDRAWN))
    last_id = Feedback.objects.latest("pk").pk
    withdraw(sign_up("gone", WITHDRAWN).ratee, bazaar)
    finish_pass(bazaar.pk)

    alex = sign_up("alex", ALEX)
    alex.user.managed_communities.add(market)
    profile = SavedQuery.objects.create(owner=alex.user, name="Plain", query={"params": PLAIN})
    paper = {"ratee": ALEX, "params": PLAIN}
    certificate = issue(alex.ratee.pk, parse_query(paper), timedelta(days=36_500), "https://oras.example")
    return {
        "api_key": ApiKey.issue(alex.user),
        "certificate": certificate.token,
        "profile": profile.query,
        "last_feedback_id": last_id,
        "scores": [[paper, 0.65625], *_twins_scores(history)],
        "everything": everything.fill(alex),
        "since_0_2": since_0_2.fill(),
    }


def verify(folder):
    expected = json.loads(Path(folder, "expected.json").read_text())
    api = Client(headers={"Host": "localhost", "Authorization": f"Bearer {expected['api_key']}"})

    def ask(query):
        return api.post("/api/v1/reputation", query, content_type="application/json")

    def assert_scores():
        for community in Community.objects.all():
            finish_pass(community.pk)
        for query, score in expected["scores"]:
            assert ask(query).json()["score"] == pytest.approx(score, abs=1e-12), query

    assert_scores()
    assert check(expected["certificate"]).status == "valid"
    assert Community.objects.get(slug="shop").connect().connection.token == PARTNER_TOKEN
    alex = User.objects.get(username="alex", managed_communities__slug="market")
    assert alex.check_password(PASSWORD)
    assert alex.saved_queries.get().query == expected["profile"]
    assert issue(alex.ratee.pk, parse_query({"ratee": ALEX}), timedelta(days=1), "https://oras.example")
    assert PortalSettings.current().look_ups_need == "sign-in"
    assert cache.add("anything", 1)

    for derived in Pack, Standing, CommunityPass:
        derived.objects.all().delete()
    assert_scores()

    with transaction.atomic():
        tally = store(
            Community.objects.get(slug="bazaar"), record(ratee=WITHDRAWN), record(id="new"), finish=False
        )
        assert (tally.added, tally.no_consent, ask({"ratee": WITHDRAWN}).status_code) == (1, 1, 404)
        assert Feedback.objects.get(external_id="new").pk > expected["last_feedback_id"]
        if "since_0_2" in expected:
            since_0_2.verify(expected["since_0_2"])
        if "everything" in expected:
            everything.verify(expected["everything"], ask)
        transaction.set_rollback(True)


def _as_item(rating):
    fields = {"rater": rating.rater and str(rating.rater), "rater_reputation": rating.reported}
    fields |= {"time": rating.time, "amount": rating.amount, "role": rating.role}
    return record(rating.outcome.name, str(rating.ratee), **fields)


def _twins_scores(history):
    derived, sporas = twins.derived_standings(history), twins.sporas_standings(history)
    for ratee in sorted({each.ratee for each in history})[:2]:
        pairs = twins.received(history, derived, ratee)
        own = [rating for rating, _ in pairs]
        query = {"ratee": f"market:{ratee}", "as_of": AS_OF}
        for credibility in "reported", "derived":
            score, *_ = twins.oras(pairs, AS_OF, credibility=credibility)
            yield [query | {"params": {"credibility": credibility}}, score]
        yield [query | {"model": "sporas"}, twins.sporas(twins.received(history, sporas, ratee))[0] / twins.D]
        yield [query | {"model": "ata"}, twins.ata(own)[-1]]
        yield [query | {"model": "median"}, twins.median(own)]
