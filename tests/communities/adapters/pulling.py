from functools import partial

from communities.feedback.records import Record, parse_record
from tests.communities.adapters.standins.server import drain


def pull(adapter, account, cursor="", stored=None):
    """What the portal would hold afterwards, by id, and the cursor it would keep."""
    items, cursor = drain(partial(adapter.history, account), cursor)
    latest = (stored or {}) | {record.id: record for record in map(parse_record, items)}
    return {id_: record for id_, record in latest.items() if isinstance(record, Record)}, cursor


def pull_around(change, adapter, account):
    """A full read during which `change` happens, between the first page and the second."""
    first = adapter.history(account, "")
    assert first.more
    change()
    return pull(
        adapter, account, first.cursor, {record.id: record for record in map(parse_record, first.items)}
    )[0]
