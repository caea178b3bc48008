"""Adding a community, with its lookup tables and its adapter's defaults."""

from django.db import transaction
from simple_history.utils import bulk_create_with_history

from communities.adapters import ADAPTERS
from communities.feedback.records import as_number
from communities.lifecycle.removing import predecessor, restore_holds
from communities.lookup_tables.scales import parse_scale
from communities.models import Community, LookupTable, Outcome


@transaction.atomic
def set_up(community: Community, scale: str, replaces: str = "") -> None:
    """Save a new community with a table for `scale`. Raises ValueError for an unknown scale.

    It takes over the holds of a removed community that had its slug or source, or the slug `replaces`.
    """
    rows = parse_scale(scale)
    adapter = ADAPTERS.get(community.adapter)
    if adapter and adapter.reputation_top and community.reputation_high == 1:
        community.reputation_mapping = Community.Mapping.LOG
        community.reputation_high = adapter.reputation_top
    community.restricted |= bool(adapter and adapter.restricted)
    if removed := predecessor(community, replaces):
        community.salt = removed.salt
    community.save()
    restore_holds(community)

    tables = {LookupTable.Kind.OVERALL: rows}
    if as_number(rows[0].name) is None:
        # Where the overall rating is a word, detailed ratings are stars nearly everywhere.
        tables[LookupTable.Kind.DETAILED] = parse_scale("stars")
    for kind, table_rows in tables.items():
        table = LookupTable.objects.create(community=community, kind=kind)
        outcomes = [
            Outcome(table=table, name=row.name, value=row.value, spellings="\n".join(row.spellings))
            for row in table_rows
        ]
        bulk_create_with_history(outcomes, Outcome)
