from dataclasses import asdict

import pytest

from aggregation.scoring import local_score
from aggregation.scoring.models import personal
from tests.aggregation.scoring.models.personal.asking import (
    ME,
    MY_OTHER,
    RATEE,
    RATEES_OTHER,
    ask,
    contacts,
    dimensions,
    figures,
)
from tests.aggregation.scoring.queries import random_queries
from tests.aggregation.scoring.records import random_community

NAMES = [model.name for model in personal.MODELS]
NEED_A_LINK = [name for name in NAMES if name != "avalanche"]
HEAR_WITNESSES = ["trustnet", "chains", "advisors", "yu_singh", "regret", "repage"]


def generated(model):
    community = random_community(1)
    found = [local_score(*community.ask(**who), **how) for who, how in random_queries(model, community, 200)]
    return [result.details for result in found if result.score is not None]


@pytest.mark.parametrize("model", NAMES)
def test_the_generated_queries_score_each_model_often_and_through_its_witnesses(model):
    scored = generated(model)
    assert len(scored) >= 200 / 5
    if model in HEAR_WITNESSES:
        assert sum(bool(each.get("witnesses") or each.get("advisors")) for each in scored) >= 10


def test_the_generated_queries_reach_detailed_ratings():
    assert sum(each["promises"] is not None for each in generated("trustnet")) >= 10


@pytest.mark.parametrize("model", NEED_A_LINK)
def test_without_a_viewer_or_a_link_the_reason_says_what_to_do(model):
    edges = [(ME, 1, 5), (2, RATEE, 5), (None, RATEE, 5), (None, 1, 5)]
    assert "Link your account" in ask(model, edges, viewer=()).reason
    assert "choose a" in ask(model, edges).reason.lower()


@pytest.mark.parametrize("model", NEED_A_LINK)
def test_ratings_between_ones_own_accounts_are_neither_experience_nor_testimony(model):
    both = (ME, MY_OTHER)
    edges = [(ME, 1, 5), (MY_OTHER, 1, 5), (ME, MY_OTHER, 5), (MY_OTHER, ME, 5)]
    assert ask(model, edges, viewer=both, ratee=both).score is None
    sock = [(ME, 1, 5), (RATEES_OTHER, 1, 5), (RATEES_OTHER, RATEE, 5)]
    assert ask(model, sock, ratee=(RATEE, RATEES_OTHER)).score is None


@pytest.mark.parametrize("model", HEAR_WITNESSES)
def test_people_can_look_themselves_up_through_their_contacts(model):
    edges = [(ME, 1, 5), (ME, 50, 5), (1, 50, 5), (1, ME, 5)]
    assert ask(model, edges, ratee=ME).score > 0.5


@pytest.mark.parametrize("model", HEAR_WITNESSES)
@pytest.mark.parametrize("witnesses", [1, 2])
@pytest.mark.parametrize("own", [[], [(ME, RATEE, 3)]], ids=["stranger", "met"])
def test_nothing_but_the_score_follows_what_one_or_two_witnesses_said(model, witnesses, own):
    """A stranger always gives the rest of the stars, so the ratee's ratings as a whole stay the same."""
    if model == "yu_singh" and own:
        own = [(ME, 51, 3)]  # With a rating of the viewer's own, it would ask nobody.
    ties = [edge for n in (1, 2) for edge in [(ME, n, 5), (n, 50, 5), (RATEE, n, 5)]]
    scores, shown = set(), []
    for stars in (1, 2, 4, 5):
        rest = [(90 + each, RATEE, each) for each in (1, 2, 4, 5) if each != stars]
        edges = [(1, RATEE, stars), *[(2, RATEE, 5)] * (witnesses - 1), (ME, 50, 5), *ties, *own, *rest]
        how = {"promises": "described"} if model == "trustnet" else {}
        result = asdict(ask(model, edges, known=dimensions(described=[(1, 1, stars)]), **how))
        scores.add(result.pop("score"))
        del result["interval"]
        shown.append(result)
    assert len(scores) > 1
    assert all(each == shown[0] for each in shown)


def test_a_figure_is_withheld_if_few_of_many_witnesses_gave_the_detailed_rating():
    edges, known = (
        contacts(5, 5, 5),
        dimensions(described=[(4, 1, 2)], quick=[(4, 1, 5), (5, 2, 5), (6, 3, 5)]),
    )
    assert figures(ask("trustnet", edges, known=known, promises="described"), "altruism", "honesty") == (
        1,
        None,
    )
    assert ask("regret", edges, known=known, weights={"quick": 1}).details["witness"] == 1
    assert ask("regret", edges, known=known, weights={"quick": 1, "described": 1}).details["witness"] is None
