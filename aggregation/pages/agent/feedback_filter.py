"""The form that narrows a feedback page by outcome, role and period."""

from datetime import UTC, date, datetime, time
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from aggregation.columns.rules import ScoringTable
from aggregation.scoring import Outcome
from aggregation.scoring.ratings import DAY
from communities.models import Feedback

POLARITIES = {1: ("positive", _("Positive")), 0: ("neutral", _("Neutral")), -1: ("negative", _("Negative"))}
UNMAPPED = "unmapped"


class FeedbackFilter(forms.Form):
    """Filters a list of ratings. A period is whole days in UTC, so that no time of day is revealed."""

    outcome = forms.ChoiceField(label=_("Rating"), required=False)
    role = forms.ChoiceField(
        label=_("Role"),
        choices=[("", _("Any")), ("seller", _("As a seller")), ("buyer", _("As a buyer"))],
        required=False,
    )
    since = forms.DateField(label=_("From"), required=False, widget=forms.DateInput({"type": "date"}))
    until = forms.DateField(label=_("To"), required=False, widget=forms.DateInput({"type": "date"}))

    def __init__(self, table: ScoringTable, data: Any) -> None:
        super().__init__(data, label_suffix="")
        self.table = table
        present = {outcome.polarity for outcome in table.scored}
        choices: list[Any] = [("", _("Any")), *(each for key, each in POLARITIES.items() if key in present)]
        if len(table.scored) > len(present):
            choices.append((_("Exactly"), [(f"is:{each.name}", each.name) for each in table.scored]))
        choices.append((UNMAPPED, _("Not in the lookup table")))
        self.fields["outcome"].choices = choices  # type: ignore[attr-defined]

    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", _("The period ends before it begins."))

    def narrow(self, rows: QuerySet[Feedback]) -> QuerySet[Feedback]:
        """Return the rows that match, or no rows if the form has errors."""
        if not self.is_valid():
            return rows.none()
        chosen = self.cleaned_data
        if chosen["role"]:
            rows = rows.filter(role=chosen["role"])
        if chosen["since"]:
            rows = rows.filter(time__gte=_start_of(chosen["since"]))
        if chosen["until"]:
            rows = rows.filter(time__lt=_start_of(chosen["until"]) + DAY)
        return rows.filter(self._with_outcome(rows, chosen["outcome"])) if chosen["outcome"] else rows

    def _with_outcome(self, rows: QuerySet[Feedback], choice: str) -> Q:
        """Build a condition that selects the ratings whose outcome matches `choice`, such as "negative".

        A lookup table can change over time, so the matching raw values are found for each of its periods.
        """
        values, condition = list(rows.values_list("value", flat=True).distinct()), Q()
        for start, end, *_rest in self.table.periods:
            matching = [value for value in values if choice in _choices(self.table.outcome(value, start))]
            condition |= Q(value__among=matching, time__gte=start, time__lt=end)
        return condition


def _choices(outcome: Outcome | None) -> tuple[str, ...]:
    """The choices of the `outcome` field that select a rating with this outcome."""
    return (POLARITIES[outcome.polarity][0], f"is:{outcome.name}") if outcome else (UNMAPPED,)


def _start_of(day: date) -> float:
    """The day's first moment in UTC, in Unix seconds."""
    return datetime.combine(day, time.min, UTC).timestamp()
