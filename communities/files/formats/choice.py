"""Heuristics for finding the ratings when a JSON file has several lists, or a zip has several files."""

import re
from collections.abc import Collection

from communities.files.columns import parse_columns
from communities.files.fields import plain
from communities.files.options import ReadOptions
from communities.files.recognition.headers import recognised_by_words

_FEEDBACK_WORD = re.compile("(?<!p)review|feedback|rating", re.IGNORECASE)


def looks_like_feedback(labels: Collection[str], options: ReadOptions) -> bool:
    """Whether a table's column names (`labels`) suggest that it holds ratings.

    They must include a rating column, a time column and every header that the --columns option names.
    """
    named = parse_columns(options.columns).headers
    if not {plain(header) for header in named.values()} <= set(map(plain, labels)):
        return False
    return {"value", "time"} <= recognised_by_words(labels) | named.keys()


def named_like_feedback(name: str) -> bool:
    return bool(_FEEDBACK_WORD.search(name))
