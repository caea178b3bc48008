"""The experiments' figures against what the papers' formulas predict, which is not always what they print."""

import math
from statistics import NormalDist

import numpy as np
import pytest

from aggregation.lab.experiments import EXPERIMENTS

STEP = 0.3 * math.tanh(300 / 400)


def figures(name):
    return [finding.ours for finding in EXPERIMENTS[name].run().findings]


def test_the_start_up_ends_where_its_error_curve_crosses_the_line():
    report = EXPERIMENTS["sporas-startup"].run()
    counts, error = report.panels[0].x, report.panels[0].lines["sporas"]
    assert error[0] == pytest.approx(0.37, abs=0.07)  # The mean square of a uniform 0.1..1.
    assert np.array_equal(error < 0.01, counts >= report.findings[0].ours)


def test_the_turncoat_falls_at_the_rate_that_theta_sets():
    fallen, mean, sporas = figures("sporas-turncoat")
    # An average rater closes 0.5 / 30 of the gap, and nine tenths of it must close.
    assert fallen == pytest.approx(math.log(10) * 30 / 0.5, rel=0.25)
    assert (mean, sporas) == pytest.approx(((0.8 + 2 * 0.3) / 3, 0.3), abs=0.03)


def test_collusion_moves_the_mean_halfway_to_the_top_and_histos_not_at_all():
    assert figures("histos-collusion") == pytest.approx([1950, 900, 1800, 600], abs=150)


def test_ata_grows_and_falls_geometrically():
    sales, purchases, cheap = figures("ata-growth")
    assert [sales, purchases] == [math.ceil(math.log(0.2, 1 - step)) for step in (STEP, STEP / 3)]
    assert cheap == pytest.approx(1 - (1 - 0.3 * math.tanh(3 / 400)) ** 100)
    assert figures("ata-loss")[:2] == pytest.approx(
        [1 - (1 - step) ** 3 for step in (STEP, 0.3 * math.tanh(50 / 400))]
    )


def test_ata_discounts_repeats_and_weighs_stars_as_its_equations_say():
    assert figures("ata-repeats") == pytest.approx([0.3, 0.09, 1, 0.3, 1])
    assert figures("ata-stars")[:3] == pytest.approx([1 - (1 - STEP) ** 40, 0, 4])


def test_the_biases_follow_dellarocas_formulas():
    shares = [0.09, 0.18, 0.27, 0.36, 0.45]
    assert figures("mean-bias") == pytest.approx([*(share * (9 - 4) for share in shares), 0], abs=1e-9)
    quantiles = [NormalDist().inv_cdf(1 / (2 * (1 - share))) for share in shares]
    assert figures("median-bias") == pytest.approx([*quantiles, 0], abs=0.02)


def test_the_flooding_bound_holds_for_a_steady_flood_only():
    steady, timed = figures("flooding")
    # At best 100 raters give 89 ratings each beside 800 who average 45, of which a fifth are in the window.
    assert steady == pytest.approx(8900 / (8900 + 36_000), abs=0.02)
    assert timed == pytest.approx(8900 / (8900 + 36_000 / 5), abs=0.02)


def test_cheats_take_over_a_market_that_goes_by_price_and_starve_in_one_that_remembers():
    good_deals, cheats, solvent = (panel.lines for panel in EXPERIMENTS["favourite-market"].run().panels)
    # Nobody remembers anything in the first round, so both markets start alike.
    assert good_deals["favourite"][0] == good_deals["price alone"][0] < 0.5
    assert cheats["favourite"][0] == 5 / 20
    assert (np.nanmax(cheats["price alone"]), solvent["price alone"][-1]) == (1, 0)
    assert (cheats["favourite"][-1], solvent["favourite"][-1], good_deals["favourite"][-1]) == (0, 1, 1)
