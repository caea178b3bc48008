"""Prometheus counters of the feedback records that this process has taken in, and of its failed syncs."""

from prometheus_client import Counter

from communities.feedback.ingest import Tally

_RECORDS = Counter(
    "oras_records", "Records taken in, by what became of them.", ["community", "result"], registry=None
)
_ERRORS = Counter("oras_pull_errors", "Pulls that ended in an error.", ["community"], registry=None)


def count(slug: str, tally: Tally, *, failed: bool = False) -> None:
    for result, records in vars(tally).items():
        _RECORDS.labels(slug, result).inc(records)
    _ERRORS.labels(slug).inc(failed)
