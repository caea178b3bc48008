"""Finding the row of a lookup table (the outcome) that a raw rating value, such as "five stars", means."""

from bisect import bisect
from collections.abc import Iterable, Iterator
from itertools import pairwise

from django.utils.translation import gettext as _

from communities.feedback.records import as_number, canonical
from communities.lookup_tables.scales import ScaleRow
from communities.lookup_tables.usual_spellings import WORDS_BY_POLARITY, polarity_meant, spelled_number
from communities.models import Outcome


class OutcomeMatcher:
    """Finds the row of a lookup table (the outcome) that a raw rating value, such as "five stars", means.

    The spellings listed in the table are tried first, then its numeric ranges (bands), and then spellings
    that are common in other communities.
    """

    def __init__(self, outcomes: Iterable[Outcome | ScaleRow]) -> None:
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
        # The outcomes that are named by a number, as (that number, value on 0..1), in ascending order.
        self._steps = sorted(
            (number, outcome.value)
            for outcome in self.outcomes
            if outcome.low is None and (number := as_number(outcome.name)) is not None
        )

    def index(self, value: str) -> int | None:
        """Return the position in `self.outcomes` of the outcome that a raw rating value means.

        Returns None if the table has no such outcome, or if the value lies between two, as 4.5 stars does.
        """
        value = canonical(value)
        if value in self._spelled:
            return self._spelled[value]
        if (number := self._number(value)) is not None:
            if (index := self._spelled.get(canonical(repr(number)))) is not None:
                return index
            for low, high, index in reversed(self._bands):
                if low <= number <= high:
                    return index
        return self._by_meaning(value)

    def between(self, value: str) -> ScaleRow | None:
        """Interpolate an outcome for a value between two steps of the scale, such as 4.5 stars."""
        number = self._number(canonical(value))
        if number is None or number.is_integer() or self.index(value) is not None:
            return None
        above = bisect(self._steps, (number,))
        if not 0 < above < len(self._steps):
            return None
        (low, low_value), (high, high_value) = self._steps[above - 1 : above + 1]
        interpolated = low_value + (high_value - low_value) * (number - low) / (high - low)
        # Rounding keeps the middle of a scale at exactly 0.5, which is neutral.
        return ScaleRow(canonical(repr(number)), round(interpolated, 12))

    def knows(self, value: str) -> bool:
        """Whether the lookup table can turn this raw rating value into a number, if only by interpolation."""
        return self.index(value) is not None or self.between(value) is not None

    def _number(self, value: str) -> float | None:
        if (number := as_number(value)) is not None:
            return number
        number, top = spelled_number(value)
        # A number in words means nothing on a scale of words: one star is not "+1".
        highest = max(
            [*(step[0] for step in self._steps[-1:]), *(band[1] for band in self._bands[-1:])], default=None
        )
        return number if highest is not None and top in (None, highest) else None

    def _by_meaning(self, value: str) -> int | None:
        """Return the index of the outcome that is a synonym of `value`, such as "positive" for "recommended".

        Returns None unless exactly one outcome fits.
        """
        two_outcomes = len(self.outcomes) == 2
        polarity = -1 if value == "0" and two_outcomes and "down" in self._spelled else polarity_meant(value)
        if polarity is None:
            return None
        words = WORDS_BY_POLARITY[polarity]
        if two_outcomes and polarity and [step[0] for step in self._steps] == [0, 1]:
            words = ("1" if polarity > 0 else "0",)
        found = {self._spelled[word] for word in words if word in self._spelled}
        return found.pop() if len(found) == 1 else None

    @property
    def top(self) -> float | None:
        """The highest rating on the scale, such as 5 for stars. None if the scale is not numeric."""
        numbers = [o.high if o.high is not None else as_number(o.name) for o in self.outcomes]
        return max((n for n in numbers if n is not None), default=None) if None not in numbers else None

    def conflicts(self) -> Iterator[str]:
        """Yield an error message for each ambiguity in the lookup table.

        That is a spelling listed for two outcomes, or two numeric ranges (bands) that overlap.
        """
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
