from tests.aggregation.scoring.models.personal.asking import ME, MY_OTHER, RATEE, ask, mine


def test_a_long_good_record_outranks_a_short_one_and_a_cheat_ranks_below_a_stranger():
    found = [ask("favourite", mine(*stars)) for stars in ([5, 5, 5], [5], [5, 1], [1])]
    assert [each.score for each in found] == [3.5 / 4, 1.5 / 2, 1.5 / 3, 0.5 / 2]
    assert [each.details["verdict"] for each in found] == ["favourite", "favourite", "undecided", "avoid"]


def test_only_the_last_deals_of_any_of_the_viewers_accounts_are_remembered():
    edges = [*mine(1, 4), (MY_OTHER, RATEE, 5), (1, RATEE, 1)]
    assert ask("favourite", edges, viewer=(ME, MY_OTHER), memory=2).score == (0.75 + 1 + 0.5) / 3
