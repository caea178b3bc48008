"""The peak memory of an import whose ratings are all about one member, or about very many."""

import random

from benchmarks.invented import ratings, write_csv
from benchmarks.measure import SHRINK, command, duration, report
from tests.portal import add_community

COUNT = 1_000_000 // SHRINK
MEMBERS = COUNT // 4


def run() -> None:
    dice = random.Random(0)
    shapes = {"one ratee": lambda: "m0", f"{MEMBERS:,} ratees": lambda: f"m{dice.randrange(MEMBERS)}"}
    for number, (shape, ratee) in enumerate(shapes.items()):
        file = write_csv("shape.csv", ratings(COUNT, ratee, MEMBERS), ids=False)
        slug = add_community(f"shape{number}").slug
        seconds, peak = command("import_feedback", slug, file, "--consent-attested")
        work = f"Import of {COUNT:,} ratings without ids, of {shape}"
        report(work, duration(seconds), result=f"{peak:.0f} MB", target="under 450 MB", met=peak < 450)
