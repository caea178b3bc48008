"""Proposing a scale from the values that a file holds."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import pairwise

from communities.feedback.records import as_number, canonical
from communities.lookup_tables.scales import MAX_OUTCOMES
from communities.lookup_tables.usual_spellings import polarity_meant, spelled_number

_USUAL_TOPS = (1, 5, 10, 100)


def propose_scale(values: Mapping[str, int], cells: Iterable[str] = ()) -> str:
    """A scale as `parse_scale` takes it, or "" if none fits. `values` has each value's number of ratings.

    `cells` are some ratings as they are written, since one such as "4/10" states the top of the scale.
    """
    numbers, words = Counter[float](), Counter[str]()
    for value, count in values.items():
        number = as_number(value)
        if number is None and (number := spelled_number(canonical(value))[0]) is None:
            words[canonical(value)] += count
        else:
            numbers[number] += count
    if words.total() >= numbers.total():
        two_sided = all(polarity_meant(word) and not word.startswith(("posit", "negat")) for word in words)
        return "thumbs" if two_sided else "ebay"
    stated = Counter(top for cell in cells if (top := spelled_number(canonical(cell))[1]))
    if not stated and numbers.keys() <= {-1, 0, 1}:
        return "ebay" if numbers.keys() >= {-1, 0} else "thumbs"
    lowest, highest = min(numbers), _highest_but_typos(numbers)
    if lowest < 0:
        high = math.ceil(max(-lowest, highest))
        low = -high
    else:
        usual = (top for top in _USUAL_TOPS if top >= highest)
        high = stated.most_common(1)[0][0] if stated else next(usual, math.ceil(highest))
        low = 0 if lowest < 1 or high in (1, 100) else 1
    if high - low >= MAX_OUTCOMES:
        return ""
    return "stars" if (low, high) == (1, 5) else f"{low}..{high}"


def _highest_but_typos(numbers: Counter[float]) -> float:
    """The highest number, less those that are both rare and over twice the rest, such as 55 among stars."""
    descending, rare = sorted(numbers, reverse=True), max(numbers.total() // 100, numbers.total() >= 10)
    above = 0
    for number, below in pairwise(descending):
        above += numbers[number]
        if above > rare:
            break
        if number > 2 * below > 2:
            return below
    return descending[0]
