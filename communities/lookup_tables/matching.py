"""Finding the outcome that a raw value stands for."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from django.utils.translation import gettext as _

from communities.feedback.records import as_number, canonical
from communities.models import Outcome


class OutcomeMatcher:
    def __init__(self, outcomes: Iterable[Outcome]) -> None:
        self.outcomes = list(outcomes)
        self._spelled = {
            canonical(spelling): index
            for index, outcome in enumerate(self.outcomes)
            for spelling in outcome.all_spellings
        }
        self._bands = sorted(
            (outcome.low, outcome.high, index)
            for index, outcome in enumerate(self.outcomes)
            if outcome.low is not None and outcome.high is not None
        )

    def index(self, value: str) -> int | None:
        """Where `value` is among the outcomes, or None if it is unmapped. A spelling outranks a band."""
        value = canonical(value)
        if value in self._spelled:
            return self._spelled[value]
        if (number := as_number(value)) is not None:
            for low, high, index in reversed(self._bands):
                if low <= number <= high:
                    return index
        return None

    @property
    def top(self) -> float | None:
        """The highest rating of a numeric scale."""
        numbers = [o.high if o.high is not None else as_number(o.name) for o in self.outcomes]
        return max((n for n in numbers if n is not None), default=None) if None not in numbers else None

    def conflicts(self) -> Iterator[str]:
        """A sentence for each value that could mean two outcomes."""
        for index, outcome in enumerate(self.outcomes):
            for spelling in outcome.all_spellings:
                if (other := self._spelled[canonical(spelling)]) != index:
                    yield _("“%(spelling)s” stands for both %(one)s and %(other)s.") % {
                        "spelling": spelling.strip(),
                        "one": outcome,
                        "other": self.outcomes[other],
                    }
        for (_low, end, first), (start, _high, second) in pairwise(self._bands):
            if start < end:
                yield _("The bands of %(one)s and %(other)s overlap.") % {
                    "one": self.outcomes[first],
                    "other": self.outcomes[second],
                }
