import pytest

from tests.aggregation.scoring.models.personal.asking import ME, RATEE, ask, contacts, figures, mine


def test_each_recommender_scales_the_last_level():
    # Four stars are level 2 and five are level 4: 2/4 * 2/4 * 4 = 1.
    result = ask("chains", [(ME, 1, 4), (1, 2, 4), (2, RATEE, 5)])
    assert (result.score, *figures(result, "depth", "chains")) == (0.5 + 1 / 8, 3, 1)


def test_chains_are_averaged_one_by_one():
    near = [(ME, 1, 5), (ME, 2, 4), (1, 3, 5), (2, 3, 5), (1, 4, 4), (2, 5, 5)]
    result = ask("chains", [*near, (5, RATEE, 4), (3, RATEE, 5), (4, RATEE, 1)])
    level = (1 * 1 * 4 + 0.5 * 1 * 4 + 1 * 0.5 * -1 + 0.5 * 1 * 2) / 4
    assert figures(result, "level", "chains", "witnesses") == (level, 4, 3)


@pytest.mark.parametrize("stars", [1, 3])
def test_distrust_or_ignorance_breaks_a_chain(stars):
    assert ask("chains", [(ME, 1, 5), (1, 2, 5), (1, 2, stars), (2, RATEE, 5)]).reason.startswith("No chain")


def test_whoever_has_no_opinion_passes_the_question_on():
    edges = [*mine(3), *contacts(3), (1, 2, 5), (2, RATEE, 1)]
    assert (ask("chains", edges).score, ask("chains", edges, depth=2).score) == (0, None)


def test_the_viewers_latest_opinion_needs_no_chain():
    assert figures(ask("chains", contacts(5) + mine(5, 2)), "level", "depth") == (-1, 1)
