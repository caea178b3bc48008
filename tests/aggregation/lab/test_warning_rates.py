import json

from tests.aggregation.lab.commands import run_command


def test_a_rate_counts_what_was_up_before_each_rating_of_someone_rated_before(tmp_path):
    rows = [f"sam,{value},{100 + at}\n" for at, value in enumerate(["up"] * 10 + ["down"] * 4 + ["up"] * 6)]
    (path := tmp_path / "feedback.csv").write_text("ratee,value,time\n" + "".join(rows))
    first = json.loads(run_command("warning_rates", path, "--scale=thumbs", "--json")[0])["first"]
    assert (first["negatives"], first["positives"]) == (4, 12)
    assert first["warnings"]["recent_drop"] == {"before_negative": 2 / 4, "before_positive": 3 / 12}


def test_in_the_simulation_the_warnings_that_need_amounts_repeats_or_two_communities_tell_something():
    table = {line.split()[0]: line.split()[1:] for line in run_command("warning_rates")[0].splitlines()}
    for code in ("few_raters", "small_deals", "communities_disagree"):
        negative, positive = (float(cell.rstrip("%")) for cell in table[code][:2])
        assert negative > 1.5 * positive > 0
