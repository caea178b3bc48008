"""Look-ups through the real web server."""

import json
import random
import statistics
from functools import partial

from django.db import connection
from django.test.utils import CaptureQueriesContext

from aggregation.passes import finish_pass
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.query import Query
from aggregation.reputation.resolved import Viewer
from benchmarks.invented import SPAN, START, fill, market, ratings
from benchmarks.measure import SHRINK, at_most, faster, medians, report, timed
from benchmarks.servers import Caller, web_server
from communities.feedback.ingest import ingest
from communities.models import Community
from oras.models import User
from tests.portal import add_community

LARGE = 300_000 // SHRINK
AS_OF = START + 2 * SPAN
AGGREGATE = """
    SELECT SUM(w * v) / SUM(w) FROM (
        SELECT rater_reputation * (%s * POWER(2, (time - %s) / %s) + %s * TANH(amount / 400) + %s) AS w,
               CASE value WHEN 'positive' THEN 1 WHEN 'neutral' THEN 0.5 ELSE 0 END AS v
        FROM communities_feedback WHERE account_id = %s AND time <= %s
    ) AS weighted
"""


def run() -> None:
    for slug, count in ("one", 334), ("two", 333), ("three", 333):
        fill(add_community(slug), ratings(count, lambda: "usual@example.com", 500))
    large, many = add_community("large"), add_community("many")
    fill(large, ratings(LARGE, lambda: "large@example.com", LARGE))
    fill(many, market(10_000))
    with web_server() as port:
        call = Caller(port)
        _usual(call)
        _large(call, large)
        _batch(call)


def _usual(call: Caller) -> None:
    query = {"ratee": "usual@example.com"}
    seconds, nothing = medians(1000, partial(call, "reputation", query), partial(call, "nothing", query))
    at_most("API look-up, 1,000 ratings in 3 communities", seconds, nothing, 3)

    agent, counts = User.objects.first(), []
    for ratee in "usual@example.com", "large@example.com", "many:m1":
        for _ in range(2):
            with CaptureQueriesContext(connection) as queries:
                [evaluate(each) for each in look_up([Query(ratee=ratee)], Viewer(user_id=agent.pk)) if each]
        counts.append(str(len(queries)))
    work = "SQL queries of a repeated look-up, besides the key's (1,000, 300,000 and 20 ratings)"
    report(work, ", ".join(counts), target="fixed", met=len(set(counts)) == 1)


def _large(call: Caller, community: Community) -> None:
    dice, account = random.Random(0), community.accounts.get().pk

    def weights() -> tuple[float, float, float]:
        return dice.uniform(0, 0.5), dice.uniform(0, 0.5), dice.uniform(100, 400)

    def ask(a: float, b: float, days: float) -> float:
        params = {"time_weight": a, "size_weight": b, "half_life_days": days}
        query = {"ratee": "large@example.com", "as_of": AS_OF, "params": params}
        return json.loads(call("reputation", query))["score"]

    def aggregate(a: float, b: float, days: float) -> float:
        with connection.cursor() as cursor:
            cursor.execute(AGGREGATE, [a, AS_OF, days * 86_400, b, 1 - a - b, account, AS_OF])
            return cursor.fetchone()[0]

    same = weights()
    if abs(ask(*same) - aggregate(*same)) > 1e-9:
        raise RuntimeError("The SQL aggregate and the portal disagree.")
    seconds, sql = medians(20, lambda: ask(*weights()), lambda: aggregate(*weights()))
    faster(f"API look-up with new weights, {LARGE:,} ratings", seconds, sql, 8)

    arriving = ratings(100, lambda: "large@example.com", LARGE, first=LARGE, of=LARGE)
    for passed, when in (False, "before"), (True, "after"):
        times = []
        for _ in range(9):
            ingest(community, [next(arriving)])
            if passed:
                finish_pass(community.pk)
            times.append(timed(lambda: ask(*weights())))
        at_most(f"The same just after one new rating, {when} the pass", statistics.median(times), seconds, 3)


def _batch(call: Caller) -> None:
    queries = [{"ratee": f"many:m{number}"} for number in range(500)]
    batch, singles = medians(
        5,
        partial(call, "reputation/batch", {"queries": queries}),
        lambda: [call("reputation", q) for q in queries],
    )
    faster("A batch of 500 ratees", batch, singles, 10)
