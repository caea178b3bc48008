"""Who changed what in a lookup table."""

from datetime import datetime
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from communities.lookup_tables.forms import OUTCOME_FIELDS
from communities.models import LookupTable, Outcome

_TRACKED = {field.name: field.verbose_name for field in Outcome._meta.fields if field.name in OUTCOME_FIELDS}


class Change(NamedTuple):
    at: datetime
    user: Any
    outcome: str
    what: str


def changes_to(table: LookupTable, most: int = 100) -> list[Change]:
    """List the latest `most` changes to a lookup table, newest first."""
    versions = Outcome.history.filter(table_id=table.pk).select_related("history_user").order_by("history_id")
    changes, before = [], dict[int, Any]()
    for version in versions:
        if version.history_type == "-":
            what = _("removed")
        elif version.id not in before:
            what = _("added with the number %g") % version.value
        else:
            what = "; ".join(
                f"{label}: {_shown(before[version.id], name)} → {_shown(version, name)}"
                for name, label in _TRACKED.items()
                if getattr(before[version.id], name) != getattr(version, name)
            )
        before[version.id] = version
        if what:
            changes.append(Change(version.history_date, version.history_user, str(version.instance), what))
    return changes[: -most - 1 : -1]


def _shown(version: Any, name: str) -> str:
    value = version.get_polarity_display() if name == "polarity" else getattr(version, name)
    return _("empty") if value in (None, "") else ", ".join(str(value).splitlines())
