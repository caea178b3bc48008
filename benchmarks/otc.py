"""Timings on Bitcoin OTC: the first pull, each model's answer, and the library beside robustrep."""

import sys
from collections import Counter
from functools import partial

import numpy as np
from django.db import connection

from aggregation.reputation.find import find_accounts
from aggregation.reputation.resolved import Viewer
from aggregation.scoring import MODELS, Context, Outcome, Ratings, score_everyone, with_standing
from benchmarks.invented import analyse
from benchmarks.measure import command, duration, faster, medians, report, timed, within
from benchmarks.servers import partner
from tests import otc
from tests.portal import score

AS_OF = 1_453_700_000
WITHIN_50_MS = {"oras", "sporas", "histos", "ata", "median", "mean", "percent_positive", "beta"}


def run() -> None:
    if not otc.PATH.exists():
        print("Skipped Bitcoin OTC: set ORAS_OTC_FILE to SNAP's soc-sign-bitcoinotc.csv.", file=sys.stderr)
        return
    with partner("otc", "-10..10", otc.PATH, "--columns=rater,ratee,value,time"):
        within("Bitcoin OTC: first `sync`", command("sync")[0], 15)
    analyse()
    _models()
    if connection.vendor == "sqlite":  # These use no database, so once is enough.
        backtest = command("backtest", otc.PATH, "--scale=-10..10", "--columns=rater,ratee,value,time")
        within("Bitcoin OTC: `backtest` of all models that are not personal", backtest[0], 60)
        _library()


def _models() -> None:
    """Time each model on the most-rated trader, for the five busiest raters and five occasional ones."""
    rows = otc.rows()
    [(ratee, _)] = Counter(row[1] for row in rows).most_common(1)
    active = [f"otc:{rater}" for rater, _ in Counter(row[0] for row in rows).most_common() if rater != ratee]
    viewers = [found[0].ratee_id for found in find_accounts([*active[:5], *active[4000:4005]]).values()]

    def ask(model: str, viewer: int) -> None:
        score(f"otc:{ratee}", Viewer(viewer), model=model, as_of=AS_OF)

    report(
        "Bitcoin OTC: a process's first personal query", duration(timed(partial(ask, "histos", viewers[0])))
    )
    slowest = {model: max(medians(5, *(partial(ask, model, each) for each in viewers))) for model in MODELS}
    for names, limit in (WITHIN_50_MS, 0.05), (slowest.keys() - WITHIN_50_MS, 0.1):
        worst = max(names, key=slowest.__getitem__)
        within(
            f"Bitcoin OTC: most-rated trader, slowest of {len(names)} models (`{worst}`)",
            slowest[worst],
            limit,
        )


def _library() -> None:
    import pandas
    import robustrep

    rater, ratee, rating, time = map(np.array, zip(*otc.rows(), strict=True))
    outcomes = [Outcome(str(n), (n + 10) / 20, int(np.sign(n))) for n in range(-10, 11)]
    frame = pandas.DataFrame(
        {"rater": rater.astype(str), "ratee": ratee.astype(str), "value": rating, "ts": time.astype(int)}
        | {"scale": "d0", "tag": "trade", "evidence_uri": "", "source": "otc"}
    )

    def ours() -> None:
        ratings = Ratings.of(outcomes, time=time, outcome=rating + 10, rater=rater, ratee=ratee)
        if len(score_everyone(with_standing(ratings, only=["derived"]), Context(as_of=AS_OF)).ratee) != 5858:
            raise RuntimeError("Not every trader was scored.")

    seconds, theirs = medians(3, ours, lambda: robustrep.score(frame))
    faster("Bitcoin OTC: every trader scored by the library, beside robustrep", seconds, theirs, 30)
