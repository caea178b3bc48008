import json

import pytest

from aggregation.models import Statement, Vouch
from aggregation.proof.signing import verified_claims
from aggregation.reputation.resolved import Viewer
from tests.portal import ALEX, page_of, record, score, sign_up, store

ME, FRIEND = "me@example.com", "friend@example.com"


@pytest.fixture
def people(alex, bazaar):
    store(bazaar, record(), record(ratee=ME), record(ratee=FRIEND, rater=ME))
    alex.post("/me/statements/", {"text": "I <b>never</b> cheat"})
    return sign_up("me", ME), sign_up("friend", FRIEND)


def vouch(client, **data):
    return client.post(page_of(ALEX, "vouch", Statement.objects.get().pk), data, follow=True)


def yenta(client):
    return score(model="yenta", viewer=Viewer(client.ratee.pk))


def test_a_signed_vouch_counts_by_its_nearness_and_can_be_taken_back(people):
    me, friend = people
    assert yenta(me).status == "no_data"
    for _ in range(2):
        vouch(friend)
    assert verified_claims(Vouch.objects.get().token, "oras-vouch+jwt")["statement"] == "I <b>never</b> cheat"
    assert yenta(me).communities[0].details["statements"][0]["depth"] == 1
    page = me.get(page_of()).text
    assert "I &lt;b&gt;never&lt;/b&gt; cheat" in page
    assert "The nearest is someone you rated well" in page
    assert "friend" not in page

    vouch(friend, take_back="")
    assert yenta(me).status == "no_data"
    assert list(friend.ratee.consents.values_list("action", flat=True)) == ["given", "vouched", "unvouched"]


def test_neither_the_author_nor_a_non_member_can_vouch(people, alex, browser):
    assert "your own statement" in vouch(alex).text
    assert "needs an account" in vouch(browser).text
    assert "needs an account" in browser.post("/me/statements/", {"text": "Trust me"}).text
    assert not Vouch.objects.exists()


def test_pause_export_and_erasure_cover_vouches_and_statements(people, alex):
    me, friend = people
    vouch(friend)
    assert len(json.loads(friend.get("/me/export.json").getvalue())["vouches_given"]) == 1
    assert "friend" not in alex.get("/me/export.json").getvalue().decode().replace('"by": "friend"', "")

    friend.post("/me/communities/bazaar/pause/")
    assert yenta(me).status == "no_data"
    assert "0 members vouch" in me.get(page_of()).text
    friend.post("/me/communities/bazaar/withdraw/")
    assert not Vouch.objects.exists()
    assert "statements and vouches of yours are erased" in alex.get("/me/communities/bazaar/withdraw/").text
    alex.post("/me/communities/bazaar/withdraw/")
    assert not Statement.objects.exists()
