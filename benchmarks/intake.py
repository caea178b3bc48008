"""Importing and pulling a large history: whole commands, with their start-up and the pass that ends them."""

from django.db import connection, transaction

from benchmarks.invented import market, write_csv
from benchmarks.measure import SHRINK, command, duration, report, timed
from benchmarks.servers import partner
from communities.db import bulk
from communities.models import Feedback
from tests.portal import add_community

COUNT = 1_000_000 // SHRINK


def run() -> None:
    tenth, whole = write_csv("tenth.csv", market(COUNT // 10)), write_csv("whole.csv", market(COUNT))
    add_community("tenth")
    small, _ = command("import_feedback", "tenth", tenth, "--consent-attested")
    _empty()

    add_community("imported")
    seconds, peak = command("import_feedback", "imported", whole, "--consent-attested")
    ratio = f"{seconds / small:.1f} times as long"
    _report(f"Import of {COUNT:,} ratings", seconds, peak)
    report("The same, beside a tenth of the rows", duration(seconds), duration(small), ratio, "about 10")

    with partner("pulled", "ebay", whole):
        seconds, peak = command("sync", "pulled")
    _report(f"Pull of {COUNT:,} ratings", seconds, peak)


def _bare_insert() -> float:
    """The rows just stored, in the file's order, into the emptied table in one transaction."""
    columns = [field.attname for field in Feedback._meta.concrete_fields if not field.primary_key]
    rows = list(Feedback.objects.order_by("time").values_list(*columns))
    if len(rows) != COUNT:
        raise RuntimeError(f"{len(rows):,} ratings were stored.")
    _empty()

    @transaction.atomic
    def insert() -> None:
        if connection.vendor == "postgresql":
            bulk.insert(Feedback, columns, rows)
            return
        with connection.cursor() as cursor:
            into = f"communities_feedback ({', '.join(columns)})"
            cursor.executemany(f"INSERT INTO {into} VALUES ({', '.join(['%s'] * len(columns))})", rows)

    seconds = timed(insert)
    _empty()
    return seconds


def _empty() -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            f"{'TRUNCATE' if connection.vendor == 'postgresql' else 'DELETE FROM'} communities_feedback"
        )


def _report(work: str, seconds: float, peak: float) -> None:
    bare = _bare_insert()
    rate = f"{bare / seconds:.2f} of its rate"
    report(work, duration(seconds), duration(bare), rate, "at least 0.2", bare / seconds >= 0.2)
    report("The same, peak memory", f"{peak:.0f} MB", target="under 400 MB", met=peak < 400)
