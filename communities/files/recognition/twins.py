"""Finding JSON keys that are alternatives for one field, as when records have either `text` or `snippet`."""

from collections import defaultdict
from itertools import combinations

from communities.files.recognition.headers import header_matches
from communities.files.recognition.vocabulary import UNKNOWN, concepts


def twin_keys(keys: list[str], cells: list[list[str]]) -> dict[int, list[int]]:
    """Map the index of each JSON key to those of its twins: other keys that hold the same field.

    A twin's value is used in records where the key itself is empty. Twins are a plain value and its wrapped
    form, as `date` and `date.$date`, or two synonyms that no record has together, as `text` and `snippet`.
    """
    twins = defaultdict[int, list[int]](list)
    for one, other in [*_wrapped(keys), *_synonyms(keys, cells)]:
        if other not in twins[one]:
            twins[one].append(other)
            twins[other].append(one)
    return dict(twins)


def _wrapped(keys: list[str]) -> list[tuple[int, int]]:
    pairs = []
    for outer, key in enumerate(keys):
        inner = [place for place, other in enumerate(keys) if other.startswith(key + ".")]
        if len({keys[place][len(key) + 1 :].partition(".")[0] for place in inner}) > 1:
            # Of `rating.value` and `rating.max`, only one stands for `rating`.
            matches = [
                (match, place)
                for place in inner
                for field, match in header_matches(keys[place]).items()
                if field in header_matches(key) and not match.doubtful
            ]
            inner = [min(matches)[1]] if matches else []
        pairs += [(outer, place) for place in inner]
    return pairs


def _synonyms(keys: list[str], cells: list[list[str]]) -> list[tuple[int, int]]:
    by_meaning = defaultdict[frozenset[str], list[int]](list)
    for place, key in enumerate(keys):
        if UNKNOWN not in concepts(key) and header_matches(key) and any(cells[place]):
            by_meaning[concepts(key)].append(place)
    return [
        (one, other)
        for places in by_meaning.values()
        for one, other in combinations(places, 2)
        if not any(map(all, zip(cells[one], cells[other], strict=True)))
    ]
