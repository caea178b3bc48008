"""The Bitcoin OTC ratings (Kumar et al., ICDM 2016), which are not ours to distribute."""

import csv
import os
from pathlib import Path

import pytest

PATH = Path(
    os.environ.get("ORAS_OTC_FILE", Path(__file__).parents[2] / "shared/data/soc-sign-bitcoinotc.csv")
)

needs_otc = pytest.mark.skipif(
    not PATH.exists(), reason="set ORAS_OTC_FILE to SNAP's soc-sign-bitcoinotc.csv to run this test"
)


def rows():
    """(rater, ratee, rating, time) in the file's order."""
    with PATH.open() as file:
        return [(int(a), int(b), int(rating), float(time)) for a, b, rating, time in csv.reader(file)]
