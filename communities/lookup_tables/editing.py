"""Filling a community's lookup tables from a scale, and adding values to them as good, neutral or bad."""

from collections.abc import Iterable, Mapping

from simple_history.utils import bulk_create_with_history

from communities.feedback.records import as_number, canonical
from communities.lookup_tables.matching import OutcomeMatcher
from communities.lookup_tables.periods import periods
from communities.lookup_tables.scales import ScaleRow, parse_scale
from communities.lookup_tables.unmapped import unmapped_values
from communities.models import Community, LookupTable, Outcome


def scale_is_open(community: Community) -> bool:
    """Whether the community's rating scale may still be replaced: it has no ratings and is not synced."""
    return not community.adapter and not community.feedback.exists()


def fill_tables(community: Community, rows: list[ScaleRow]) -> None:
    """Replace the community's lookup tables with the `rows` of a rating scale, such as one to five stars."""
    tables = {LookupTable.Kind.OVERALL: rows}
    if as_number(rows[0].name) is None:
        # Where the overall rating is a word, detailed ratings are stars nearly everywhere.
        tables[LookupTable.Kind.DETAILED] = parse_scale("stars")
    community.tables.exclude(kind__in=tables).delete()
    for kind, table_rows in tables.items():
        table, _created = LookupTable.objects.get_or_create(community=community, kind=kind)
        table.outcomes.all().delete()
        outcomes = [
            Outcome(table=table, name=row.name, value=row.value, spellings="\n".join(row.spellings))
            for row in table_rows
        ]
        bulk_create_with_history(outcomes, Outcome)


def set_meanings(table: LookupTable, meanings: Mapping[str, int | None], others: Iterable[str]) -> None:
    """Map raw rating values to the best, middle or worst outcome of a lookup table.

    `meanings` gives each value 1 (best), 0 (middle), -1 (worst) or None (no outcome). The value is then
    listed as a spelling of that outcome. The values of stored ratings, and those in `others`, keep their
    outcomes.
    """
    for period in periods(table.outcomes.all(), table.community.time_zone):
        if not (rows := period.rows):
            continue
        before = {row.name: row.spellings for row in rows}
        if 0 in meanings.values() and not any(row.value == 0.5 for row in rows):
            rows.append(middle := _middle_outcome(table, rows))
            middle.save()
            # Words such as "yes" have their usual meaning only in a table of two outcomes.
            now = OutcomeMatcher(rows)
            for value in {*others, *(each.value for each in unmapped_values(table))} - meanings.keys():
                if (index := period.matcher.index(value)) is not None and not now.knows(value):
                    _add_spelling(rows[index], value)
        changed = set(map(canonical, meanings))
        for row in rows:
            kept = [each for each in row.spellings.splitlines() if canonical(each) not in changed]
            row.spellings = "\n".join(kept)
        for value, polarity in meanings.items():
            if polarity is not None and not OutcomeMatcher(rows).knows(value):
                _add_spelling(min(rows, key=lambda row: abs(row.value - (polarity + 1) / 2)), value)
        for row in rows:
            if row.spellings.splitlines() != before.get(row.name, "").splitlines():
                row.save()


def _add_spelling(outcome: Outcome, value: str) -> None:
    outcome.spellings = "\n".join([*outcome.spellings.splitlines(), value])


def _middle_outcome(table: LookupTable, rows: list[Outcome]) -> Outcome:
    """Build an unsaved neutral outcome, worth 0.5, for a lookup table that has none.

    If the other outcomes are named by numbers, its name is their midpoint. A word among them would keep the
    scale from being recognised as numeric.
    """
    numbers = [number for row in rows if (number := as_number(row.name)) is not None]
    name = f"{(min(numbers) + max(numbers)) / 2:g}" if len(numbers) == len(rows) else "neutral"
    while OutcomeMatcher(rows).index(name) is not None:
        name += "*"
    return Outcome(table=table, name=name, value=0.5, since=rows[0].since)
