"""Keeping a saved query usable after a community or an outcome that it names is renamed or removed."""

from typing import Any

from aggregation.columns.rules import ScoringTable, rules_of
from communities.models import CommunityState, Outcome


def up_to_date(query: dict[str, Any]) -> dict[str, Any]:
    """Update a saved query: use the new name of a renamed outcome, and drop what no longer exists."""
    if not query.get("communities"):
        return query
    communities = {}
    states = CommunityState.objects.filter(community__slug__in=query["communities"])
    for slug, *revision in states.values_list("community__slug", "pk", "settings_revision"):
        choice, table = query["communities"][slug], rules_of(*revision).table(query.get("dimension"))
        if choice.get("values"):
            values = {_name_now(name, table): number for name, number in choice["values"].items()}
            choice = choice | {"values": {name: number for name, number in values.items() if name}}
        communities[slug] = choice
    return query | {"communities": communities}


def _name_now(name: str, table: ScoringTable) -> str | None:
    if table.named(name):
        return name
    rows = {row.pk: row for period in table.periods for row in period.rows}
    earlier = Outcome.history.filter(id__in=rows)  # Newest first.
    return next((str(rows[version.id]) for version in earlier if str(version.instance) == name), None)
