import json
import math
import sys

import pytest
from django.core.management import CommandError

from aggregation.lab.experiments import EXPERIMENTS
from aggregation.lab.report import Comparison, Experiment, ExperimentResult
from tests.aggregation.lab.commands import run_command


def run(*arguments):
    return run_command("experiments", *arguments)[0]


@pytest.fixture
def invented(monkeypatch):
    findings = [
        Comparison.near("Close", 10, 10.5),
        Comparison.near("Far", 10, 12),
        Comparison.near("Never", 10, math.nan),
    ]
    monkeypatch.setattr(
        "aggregation.management.commands.experiments.EXPERIMENTS",
        {"invented": Experiment("invented", "A title", lambda: ExperimentResult(findings, []))},
    )


def test_it_prints_our_figure_beside_the_papers_and_says_where_they_differ(invented):
    title, close, far, *_ = (" ".join(line.split()) for line in run().splitlines())
    assert title == "invented: A title"
    assert close == "Close paper 10 ours 10.5 agrees"
    assert far == "Far paper 10 ours 12 DOES NOT REPRODUCE"


def test_json_is_one_value_with_null_for_a_figure_never_reached(invented):
    close, _, never = json.loads(run("--json"))["invented"]["findings"]
    assert close == {"what": "Close", "paper": "10", "ours": 10.5, "accepted": [9, 11], "agrees": True}
    assert (never["ours"], never["agrees"]) == (None, False)


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(CommandError, match=f"'nonsense'.*{', '.join(EXPERIMENTS)}"):
        run("ata-stars", "nonsense")


def test_it_draws_the_experiments_named(tmp_path):
    pytest.importorskip("matplotlib")
    run("ata-growth", "sporas-turncoat", "--plots", tmp_path / "new")
    drawn = {path.name: path.read_bytes()[1:4] for path in (tmp_path / "new").iterdir()}
    assert drawn == {"ata-growth.png": b"PNG", "sporas-turncoat.png": b"PNG"}


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    pytest.importorskip("matplotlib")
    (tmp_path / "taken").touch()
    with pytest.raises(CommandError, match=r"Cannot write plots to .*taken"):
        run("ata-repeats", "--plots", tmp_path / "taken")


def test_only_plots_need_matplotlib(monkeypatch, tmp_path):
    monkeypatch.delitem(sys.modules, "aggregation.lab.plots", raising=False)
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert "agrees" in run("ata-repeats")
    with pytest.raises(CommandError, match=r"oras-portal\[plot\]"):
        run("ata-repeats", "--plots", tmp_path)
