import json

import pytest
from django.core.management import CommandError

from tests.aggregation.lab.commands import run_command

HEADER = "id,rater,ratee,value,time\n"


@pytest.fixture
def file(tmp_path):
    """Ten usable ratings of `sam`, out of time order. The last two are in data rows 2 and 1."""
    rows = ["a,ann,sam,-1,2000", "b,bob,sam,Positive,1000"]
    rows += [f"c{each},buyer{each},sam,{'+1' if each else 'neutral'},{100 + each}" for each in range(8)]
    rows += ["d,dee,sam,-1,50", "d,sam,sam,-1,60", "e,eve,sam,splendid,70", "f,fay,sam,-1,"]
    (path := tmp_path / "feedback.csv").write_text(HEADER + "\n".join(rows))
    return path


def test_it_prints_one_json_value_and_writes_predictions_by_data_row(file, tmp_path):
    out = tmp_path / "out.csv"
    output, errors = run_command(
        "backtest", file, "--scale=ebay", "--model=mean", "--json", "--predictions", out
    )
    result = json.loads(output)
    assert (result["tested"], result["negatives"], list(result["models"])) == (2, 1, ["mean"])
    assert result["models"]["mean"]["brier"] == pytest.approx(((0.5 / 8) ** 2 + (8.5 / 9) ** 2) / 2)
    assert out.read_text() == f"row,model,score\n2,mean,{7.5 / 8}\n1,mean,{8.5 / 9}\n"
    assert "not on the scale are left out: 1, first on line 14: 'splendid'" in errors
    assert "rate oneself are left out: 1" in errors
    assert "cannot be read are left out: 1, first on line 15: time is missing" in errors


def test_it_prints_a_table(file):
    summary, _, row, constant, *rest = run_command("backtest", file, "--scale=ebay", "--model=beta")[
        0
    ].splitlines()
    assert summary == "Tested 2 ratings, of which 1 are negative."
    assert row.split() == ["beta", "0.000", "-", "0.500", "0.411", "0%"]
    assert constant.split() == ["(constant)", "0.500", "-", "0.500", "0.500", "0%"]
    assert "AUC of 0.000" in rest[1]
    assert rest[6].split() == ["unproven", "2", "100.0%", "50.0%", "100.0%"]
    assert rest[9].split() == ["short_history", "2", "100.0%", "50.0%", "100.0%"]


def test_it_writes_each_verdict_with_a_chance_unless_the_ratee_had_no_rating(tmp_path):
    rows = [f"sam,up,{day * 86_400},1" for day in range(18, 0, -1)] + ["new,up,9e6,1", "new,down,9.1e6,1"]
    (path := tmp_path / "feedback.csv").write_text("ratee,value,time,rater_reputation\n" + "\n".join(rows))
    run_command("backtest", path, "--scale=thumbs", "--model=mean", "--verdicts", out := tmp_path / "out.csv")
    header, *lines = (line.split(",") for line in out.read_text().splitlines())
    assert header == ["row", "level", "chance"]
    # Five ratings at the assumed rate of 5% are added to each record.
    assert [(row, level, chance and float(chance)) for row, level, chance in lines] == [
        ("1", "good", pytest.approx(21.75 / 22)),
        ("19", "unproven", ""),
        ("20", "unproven", pytest.approx(5.75 / 6)),
    ]


def test_a_retraction_removes_its_rating_and_a_reputation_off_the_unit_scale_is_ignored(tmp_path):
    (path := tmp_path / "feedback.csv").write_text(
        "id,ratee,value,time,rater_reputation,retracted\n1,sam,up,10,250,\n2,sam,down,20,3,\n2,,,,,true\n"
    )
    output, errors = run_command("backtest", path, "--scale=thumbs", "--json")
    assert json.loads(output)["negatives"] == 0
    assert "not on 0..1" in errors


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--scale=wide"], "The scale 'wide' is unknown"),
        (["--scale=50..60"], "no rating that can be used.*not on the scale"),
        (["--scale=ebay", "--model=best"], "No model is named 'best'. Choose from oras"),
        (["--scale=ebay", "--predictions={file}"], "the file that is being tested"),
        (["--scale=ebay", "--predictions={file}/out.csv"], "Cannot write predictions"),
        (["--scale=ebay", "--verdicts={file}"], "--verdicts names the file that is being tested"),
        (["--scale=ebay", "--verdicts={file}.out", "--predictions={file}.out"], "name the same file"),
    ],
)
def test_bad_arguments_are_named_and_the_file_is_kept(file, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        run_command("backtest", file, *(each.format(file=file) for each in arguments))
    assert file.read_text().startswith(HEADER)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(CommandError, match=r"absent\.csv"):
        run_command("backtest", tmp_path / "absent.csv", "--scale=ebay")


def test_half_stars_are_read_as_the_portal_reads_them(tmp_path):
    (path := tmp_path / "feedback.csv").write_text("ratee,value,time\nsam,4.5,10\nsam,1.5,20\n")
    result = json.loads(run_command("backtest", path, "--scale=stars", "--model=mean", "--json")[0])
    assert (result["negatives"], result["models"]["mean"]["brier"]) == (1, 0.875**2)
