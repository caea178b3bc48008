"""Adding a community, with its lookup tables and its adapter's defaults."""

from django.db import transaction

from communities.adapters import ADAPTERS
from communities.lifecycle.removing import predecessor, restore_holds
from communities.lookup_tables.editing import fill_tables
from communities.lookup_tables.scales import parse_scale
from communities.models import Community


@transaction.atomic
def set_up(community: Community, scale: str, replaces: str = "") -> None:
    """Save a new community, and fill its lookup tables from a rating scale such as "stars".

    Raises ValueError for an unknown scale. If the community continues a removed one, it inherits that one's
    withdrawals of consent and other holds. It does so if it has the same slug or the same URL and options, or
    if `replaces` is the removed one's slug.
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
