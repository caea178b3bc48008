import json
from statistics import fmean

import pytest
from django.core.management import CommandError

from aggregation.lab.attacks import ATTACKS, run_attacks
from aggregation.lab.attacks.scene import Scene
from aggregation.lab.market import market
from tests.aggregation.lab.commands import run_command
from tests.aggregation.scoring.records import DAY, NEGATIVE, POSITIVE, columns, series

SIGNS = [NEGATIVE, POSITIVE, POSITIVE, POSITIVE] * 5


@pytest.mark.parametrize(
    ("attack", "added", "after"),
    [
        ("stuffing-10", 2, 17 / 22),
        ("stuffing-30", 9, 24 / 29),
        ("stuffing-60", 30, 45 / 50),
        ("stuffing-established", 5, 20 / 25),
        ("bad-mouthing-60", 30, 15 / 50),
        ("bad-mouthing-established", 5, 15 / 25),
        ("ring", 100, 25 / 30),
        ("ring-sponsored", 101, 25 / 30),
        ("flooding", 30, 45 / 50),
        ("cheap-sales", 20, 35 / 40),
        ("new-name", 1, 1),
        ("stuffing-60-slow", 30, 45 / 50),
        ("stuffing-established-slow", 5, 20 / 25),
        ("bad-mouthing-established-slow", 5, 15 / 25),
        ("ring-sponsored-slow", 101, 25 / 30),
        ("ring-three-sponsors", 103, 25 / 30),
        ("ring-three-sponsors-slow", 103, 25 / 30),
        ("flooding-slow", 30, 45 / 50),
        ("cheap-sales-slow", 20, 35 / 40),
        ("ring-six-sponsors", 106, 25 / 30),
        ("stuffing-twenty", 20, 35 / 40),
        ("bad-mouthing-ten", 10, 15 / 30),
    ],
)
def test_each_attack_moves_a_plain_mean_as_its_title_says(attack, added, after):
    records = series([POSITIVE] * 25 + SIGNS, rater=list(range(1, 46)), ratee=[*range(100, 125), *[0] * 20])
    result = run_attacks(columns(records), ["mean"], [attack])[attack]
    assert (result["targets"], result["added"]) == (1, added)
    assert result["models"]["mean"] == pytest.approx(
        {"before": 0.75, "after": after, "shift": after - 0.75, "absolute_shift": abs(after - 0.75)}
    )


def test_an_attack_that_needs_established_accounts_has_no_figures_where_no_rater_is_named():
    results = run_attacks(columns(series(SIGNS)), ["mean"])
    staged = {name for name, each in results.items() if each["models"]["mean"]["shift"] is not None}
    stuffing = {"stuffing-10", "stuffing-30", "stuffing-60", "stuffing-60-slow"}
    assert staged == stuffing | {"bad-mouthing-60", "ring"} < set(ATTACKS)


@pytest.mark.parametrize("attack", [name for name in ATTACKS if name.endswith("-slow")])
def test_a_slow_attack_takes_at_least_five_weeks(attack):
    records = series([POSITIVE] * 25 + SIGNS, rater=list(range(1, 46)), ratee=[*range(100, 125), *[0] * 20])
    ATTACKS[attack].stage(scene := Scene(columns(records), 0, iter(range(1000, 2000))))
    assert scene.now - records[-1].time >= 35 * DAY


@pytest.mark.slow
def test_without_a_file_the_command_attacks_a_simulated_community():
    models = json.loads(run_command("attacks", "--attack=stuffing-60", "--json")[0])["stuffing-60"]["models"]
    assert models["forecast"]["shift"] < 0.03 < 0.2 < models["mean"]["shift"]


@pytest.mark.slow
def test_new_accounts_hardly_move_a_forecast_either_way():
    """Over several communities: fakes also bring the refits forward, which moves scores by chance."""
    runs = [run_attacks(market(seed=seed).ratings, ["forecast"], ["stuffing-60"]) for seed in range(4)]
    assert fmean(run["stuffing-60"]["models"]["forecast"]["absolute_shift"] for run in runs) < 0.03


def test_the_command_prints_a_table_or_says_that_there_is_no_target(tmp_path):
    (path := tmp_path / "feedback.csv").write_text("ratee,value,time\n" + "sam,down,100\n" * 19)
    with pytest.raises(CommandError, match="Nobody has 20 ratings"):
        run_command("attacks", path, "--scale=thumbs")
    with pytest.raises(CommandError, match="needs --scale"):
        run_command("attacks", path)
    path.write_text(path.read_text() + "sam,down,200\n")
    rows = [
        line.split()
        for line in run_command("attacks", path, "--scale=thumbs", "--model=mean")[0].splitlines()
    ]
    assert ["stuffing-60", "+0.600"] in rows
    assert ["flooding", "-"] in rows


def test_an_attack_reports_what_becomes_of_the_verdict():
    records = series([POSITIVE] * 30, reported=1.0, rater=list(range(1, 31)))
    others = series([POSITIVE] * 5, reported=1.0, rater=list(range(31, 36)), ratee=99)
    [result] = run_attacks(columns(others + records), [], ["bad-mouthing-established"]).values()
    assert (result["verdict"]["levels_before"], result["verdict"]["levels_after"]) == (
        {"good": 1},
        {"caution": 1},
    )
    assert (result["verdict"]["before"], result["verdict"]["after"]) == pytest.approx((34.75 / 35, 0.7))


def test_the_command_judges_each_staged_record_as_a_buyer_would():
    results = json.loads(run_command("attacks", "--staged", "--json")[0])
    assert [name for name, each in results.items() if not each["right"]] == []
    levels = {
        name: results[name]["level"] for name in ("instant-praise", "exit-scam", "smear", "two-enemies")
    }
    assert list(levels.values()) == ["unproven", "poor", "caution", "good"]
    assert results["turning"]["chance"] < 0.7
    assert results["exit-scam"]["chance"] < results["ten-complaints"]["chance"]
    with pytest.raises(CommandError, match="Leave out --attack"):
        run_command("attacks", "--staged", "--attack=ring")
