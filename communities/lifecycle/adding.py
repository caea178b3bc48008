"""Adding a community, with its lookup tables and its adapter's defaults."""

from django.db import transaction

from communities.adapters import ADAPTERS
from communities.lifecycle.removing import predecessor, restore_holds
from communities.lookup_tables.editing import fill_tables
from communities.lookup_tables.scales import parse_scale
from communities.models import Community


@transaction.atomic
def set_up(community: Community, scale: str, replaces: str = "") -> None:
    """Save a new community with a table for `scale`. Raises ValueError for an unknown scale.

    The community takes over the withdrawals and other holds of a removed community that had the same slug or
    source, or whose slug is `replaces`.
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
    fill_tables(community, rows)
