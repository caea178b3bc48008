"""Guessing a community's rating scale, such as one to five stars, from the rating values in a file."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import pairwise

from communities.feedback.records import as_number, canonical
from communities.lookup_tables.scales import MAX_OUTCOMES
from communities.lookup_tables.usual_spellings import polarity_meant, spelled_number

_USUAL_TOPS = (1, 5, 10, 100)


def propose_scale(values: Mapping[str, int], cells: Iterable[str] = ()) -> str:
    """Guess the rating scale from a file's values, and return it as "stars", "0..10" or the like.

    Returns "" if no scale fits. `values` maps each rating value to how often it occurs. `cells` are some
    ratings as they are written, since one such as "4/10" states the top of the scale.
    """
    numbers, words = Counter[float](), Counter[str]()
    for value, count in values.items():
        number = as_number(value)
        if number is None and (number := spelled_number(canonical(value))[0]) is None:
            words[canonical(value)] += count
        else:
            numbers[number] += count
    if not numbers or words.total() > numbers.total():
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
    """Return the highest rating value, ignoring likely typos such as a 55 among one to five stars.

    A value counts as a typo if it is rare and more than twice the next lower value.
    """
    descending, rare = sorted(numbers, reverse=True), max(numbers.total() // 100, numbers.total() >= 10)
    above = 0
    for number, below in pairwise(descending):
        above += numbers[number]
        if above > rare:
            break
        if number > 2 * below > 2:
            return below
    return descending[0]
