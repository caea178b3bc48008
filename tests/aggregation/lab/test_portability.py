import json

import numpy as np
import pytest
from django.core.management import CommandError

from aggregation.lab.portability import portability, split_by_rater
from tests.aggregation.lab.commands import run_command
from tests.aggregation.scoring.records import STARS, columns, random_records


@pytest.fixture
def files(tmp_path):
    """Two good and two bad sellers have 20 ratings each in `old`. Then each gets 4 in `new`."""
    sellers = {"ann": True, "bob": False, "cy": True, "dee": False}

    def write(name, values, days, order):
        rows = [
            f"{name}{day}{who},{who},{values[sellers[who]]},{1e9 + day * 2e5}"
            for day in days
            for who in order
        ]
        (tmp_path / name).write_text("\n".join(["rater,ratee,value,time", *rows]))
        return tmp_path / name

    return write("new.csv", ["down", "up"], range(30, 34), sellers), write(
        "old.csv", [1, 5], range(20), sorted(sellers, reverse=True)
    )


def test_it_tests_ratees_with_under_three_ratings_at_hand_and_matches_them_by_id(files):
    output, _ = run_command("backtest", *files, "--scale=thumbs,stars", "--model=mean", "--json")
    found = json.loads(output)["portability"]
    assert [found[key] for key in ("communities", "tested", "negatives", "known_elsewhere")] == [
        [16, 80],
        12,
        6,
        12,
    ]
    alone, overall, _, verdict = found["predictors"].values()
    # Alone, four first ratings get 0.5 and tie: 2 by 2 of the 6 by 6 pairs count half.
    assert (alone["auc"], alone["no_data"]) == pytest.approx((34 / 36, 4 / 12))
    assert (overall["auc"], overall["brier"], verdict["auc"]) == (1, 0, 1)
    levels = {level: (each["ratings"], each["negatives"]) for level, each in found["levels"].items()}
    assert levels == {"good": (6, 0), "caution": (0, 0), "poor": (6, 6), "unproven": (0, 0)}


def test_a_split_keeps_every_rating_and_each_rater_in_one_part():
    community = columns(random_records(1, count=3000, members=2000), STARS)
    first, second = split_by_rater(community, [3, 1])
    assert sorted([*first.time, *second.time]) == community.time.tolist()
    assert not set(first.rater) & set(second.rater)
    assert len(set(first.rater)) / len(set(community.rater)) == pytest.approx(0.75, abs=0.05)


def test_ratings_of_the_tested_moment_are_not_seen_in_any_community():
    community = columns([each._replace(time=5.0) for each in random_records(1, count=30)], STARS)
    found = portability([community, community, community[np.zeros(30, bool)]])
    assert (found["tested"], found["known_elsewhere"], found["predictors"]["verdict"]["no_data"]) == (
        60,
        0,
        1,
    )


def test_the_text_says_that_a_split_flatters(files):
    output, _ = run_command("backtest", files[1], "--scale=stars", "--model=mean", "--split=90,5,5")
    assert "In 3 communities" in output
    assert "A split flatters" in output


@pytest.mark.parametrize("shares", ["", "100", "80,x", "80,0", "80,-5", "1,nan", "1,inf", "1," * 30 + "1"])
def test_bad_shares_are_refused(files, shares):
    with pytest.raises(CommandError, match="--split must be 2 to 20 positive numbers"):
        run_command("backtest", files[1], "--scale=stars", f"--split={shares}")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--scale=thumbs,stars", "--split=1,1"], "Give one file"),
        (["--scale=thumbs,stars,ebay"], "lists 3 scales"),
        (["--scale=thumbs,50..60"], r"old\.csv: The file has no rating"),
        (["--scale=thumbs,stars", "--predictions={}"], "the file that is being tested"),
    ],
)
def test_bad_arguments_for_several_files_are_named(files, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        run_command("backtest", *files, *(each.format(files[1]) for each in arguments))
