import pytest

from tests.portal import ALEX, T0, add_community, days_ago, record, run, score, store


def left_out(**query):
    return {
        each.community: each.evidence for each in score(**query).warnings if each.code == "ratings_left_out"
    }


def test_a_score_of_a_quarter_of_the_record_is_warned_of_and_is_not_good(db):
    crafts = add_community("crafts", "stars")
    store(crafts, *(record(5, rater_reputation=1, time=days_ago(2 * n)) for n in range(10)))
    assert score().verdict.level == "good"
    store(crafts, *(record("so-so?") for _ in range(30)))
    result = score()
    assert (result.score, result.verdict.level) == (1, "caution")
    assert left_out() == {"crafts": {"left_out": 30, "ratings": 40, "causes": {"unmapped": 30}}}
    assert "(crafts): 30 of 40 ratings could not be scored, and are left out." in run("score", ALEX)


@pytest.mark.parametrize(("scored", "warned"), [(0, True), (27, True), (28, False)])
def test_it_takes_a_tenth(bazaar, scored, warned):
    store(bazaar, *(record(value) for value in ["odd"] * 3 + ["positive"] * scored))
    assert bool(left_out()) is warned


def test_it_follows_as_of_and_weight_0(bazaar):
    store(bazaar, record(time=T0), record("odd", time=T0 + 10))
    assert list(left_out()) == ["bazaar"]
    assert left_out(as_of=T0 + 5) == left_out(communities={"bazaar": {"weight": 0}}) == {}


def test_what_the_agent_filters_out_and_ratings_of_oneself_are_not_missing(bazaar):
    store(bazaar, record(role="seller", dimensions={"care": 5}), record(), record(rater=ALEX))
    assert score(role="seller").communities[0].excluded == {"self": 1, "role": 1}
    assert left_out(role="seller") == left_out(dimension="care") == {}


def test_the_ratees_own_set_aside_records_count_until_they_are_mended(bazaar):
    broken = record("negative", time="some day")
    store(bazaar, record(), broken, record(ratee="other", time="never"))
    assert score().communities[0].set_aside == 1
    assert left_out() == {"bazaar": {"left_out": 1, "ratings": 2, "causes": {"set_aside": 1}}}
    assert "1 set aside" in run("score", ALEX)
    store(bazaar, broken | {"time": T0})
    assert (score().communities[0].set_aside, left_out()) == (0, {})
