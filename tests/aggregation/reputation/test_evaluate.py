import math
import random

import msgspec
import pytest

from aggregation.models import ModelDefaults
from aggregation.reputation.find import find_accounts
from aggregation.reputation.resolved import Viewer
from aggregation.scoring import MODELS
from communities.consent.accounts import admit
from communities.feedback.records import Member
from communities.models import DealSize
from communities.models.people import Basis
from tests.portal import ALEX, DAY, PLAIN, T0, add_community, paper_example, record, score, store


def test_the_papers_example(bazaar):
    store(bazaar, *paper_example())
    result = score(params=PLAIN)
    assert (result.score, result.count) == (0.65625, 10)
    assert result.communities[0].probabilities == {"positive": 1 / 2, "neutral": 5 / 16, "negative": 3 / 16}


def test_the_global_score_weighs_the_communities_that_have_data(bazaar):
    store(bazaar, record("positive"))
    store(add_community("crafts", "stars", default_weight=2), record(2))
    store(add_community("forum", "thumbs"), record("down"))
    admit(add_community("empty"), [Member("a", True, ALEX)], Basis.FILE)
    add_community("elsewhere")

    result = score(communities={"bazaar": {"weight": 6}, "forum": {"weight": 0}})
    assert result.score == (6 * 1 + 2 * 0.25) / 8
    assert (result.count, result.covers) == (2, ["bazaar", "crafts"])
    assert [(each.slug, each.status, each.share) for each in result.communities] == [
        ("bazaar", "scored", 0.75),
        ("crafts", "scored", 0.25),
        ("empty", "no_data", 0),
        ("forum", "excluded", 0),
    ]


def test_an_agents_own_number_applies_under_any_spelling(bazaar):
    store(bazaar, record("neutral"))
    assert score(communities={"bazaar": {"values": {"0": 0.3}}}).score == 0.3
    assert score().score == 0.5


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"as_of": "2001-01-01T00:00:00Z"}, "No ratings"),
        ({"model": "percent_positive"}, "neutral"),
        ({"communities": {"bazaar": {"weight": 0}}}, "weight 0"),
        ({"params": {"credibility": "reported"}}, "weight 0"),
        ({"role": "buyer"}, "No ratings"),
        ({"dimension": "delivery"}, "No ratings"),
    ],
)
def test_nothing_to_count_is_no_data_with_a_reason(bazaar, query, words):
    store(bazaar, record("neutral", rater_reputation=0))
    result = score(**query)
    assert (result.status, result.score, result.interval) == ("no_data", None, None)
    assert words in result.reason


def test_ratings_of_oneself_never_count_even_from_a_second_account(bazaar):
    admit(bazaar, [Member("one", True, ALEX), Member("two", True, ALEX)], Basis.FILE)
    own = record(ratee="one", rater="one"), record(ratee="one", rater="two")
    store(
        bazaar,
        *own,
        record("negative", ratee="two"),
        record(ratee="cy", rater="one"),
        record("negative", "cy"),
    )
    [local] = score().communities
    assert (local.score, local.count, local.excluded) == (0, 1, {"self": 2})
    assert score("bazaar:cy", params=PLAIN).score == 0.5  # Nor did they earn "one" any credibility.


def test_derived_credibility_is_the_raters_reputation_at_the_time(bazaar):
    store(bazaar, record("positive", "bo"), record("positive", rater="bo"), record("negative", rater="new"))
    store(bazaar, record("negative", "bo"))
    assert score(params=PLAIN).score == pytest.approx(1 / 1.5)


def test_gamma_goes_by_currency(bazaar):
    DealSize.objects.create(community=bazaar, currency="JPY", gamma=60_000)
    store(bazaar, record(amount=30_000, currency="jpy"), record("negative", amount=400, currency="EUR"))
    expected = math.tanh(0.5) / (math.tanh(0.5) + math.tanh(1))
    assert score(params={"time_weight": 0, "size_weight": 1}).score == pytest.approx(expected)


def test_a_count_as_reputation_maps_logarithmically(db):
    community = add_community("counts", reputation_mapping="log", reputation_high=99)
    ratings = [("positive", 9), ("negative", 5000), ("negative", -3)]
    store(community, *(record(value, rater_reputation=count) for value, count in ratings))
    assert score(params=PLAIN).score == pytest.approx(0.5 / 1.5)


def test_detailed_ratings_have_their_own_table(bazaar):
    store(bazaar, record(dimensions={"Delivery": 1}), record(dimensions={"delivery": 4}), record())
    store(bazaar, record(dimensions={"delivery": "slow"}))
    [local] = score(model="mean", dimension="delivery").communities
    assert (local.score, local.excluded) == (0.375, {"dimension": 1, "unmapped": 1})


def test_histos_sees_through_the_viewers_accounts(bazaar):
    store(bazaar, record(ratee="me"), record(ratee="friend", rater="me"), record("neutral", rater="friend"))
    viewer = Viewer(find_accounts(["bazaar:me"])["bazaar:me"][0].ratee_id)
    [local] = score(model="histos", viewer=viewer).communities
    assert (local.score, local.details["depth"]) == (pytest.approx(0.55), 2)
    assert score(model="histos").communities[0].details["fallback"] == "sporas"


@pytest.mark.parametrize("model", MODELS)
def test_arrival_order_and_later_feedback_do_not_matter_and_the_echo_repeats(db, model):
    dice, people = random.Random(model), [ALEX, "me@example.com", *"abcdef"]
    records = [
        record(
            dice.choice([1, 3, 4, 5, 5, "odd"]),
            dice.choice(people),
            rater=dice.choice([*people, None]),
            time=T0 + DAY * dice.randrange(30),
            amount=dice.choice([None, 50, 900]),
            dimensions={"care": dice.randint(1, 5)},
        )
        for _ in range(150)
    ]
    store(add_community("whole", "stars"), *(each for each in records if each["time"] <= T0 + 20 * DAY))
    shuffled = add_community("shuffled", "stars")
    dice.shuffle(records)
    for start in range(0, 150, 50):
        store(shuffled, *records[start : start + 50])
        score(model=model)

    viewer = Viewer(find_accounts(["me@example.com"])["me@example.com"][0].ratee_id)
    result = score(model=model, as_of=T0 + 20 * DAY, viewer=viewer)
    first, second = result.communities
    assert (first.score, first.excluded) == (pytest.approx(second.score), second.excluded)
    assert score(viewer=viewer, **msgspec.json.decode(msgspec.json.encode(result.query))) == result


def test_an_admins_default_parameters_apply_from_the_next_look_up(bazaar):
    store(bazaar, record())
    seen = [score().query.params["half_life_days"]]
    defaults = ModelDefaults.objects.create(model="oras", params={"half_life_days": 7})
    seen.append(score().query.params["half_life_days"])
    defaults.params = {"half_life_days": 9}
    defaults.save()
    seen.append(score().query.params["half_life_days"])
    ModelDefaults.objects.all().delete()
    assert [*seen, score().query.params["half_life_days"]] == [180, 7, 9, 180]
