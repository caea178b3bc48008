"""Tests of whether a JSON list, or a file in a zip, is the one that contains the feedback."""

import re
from collections.abc import Collection

from communities.files.columns import parse_columns
from communities.files.fields import plain
from communities.files.options import ReadOptions
from communities.files.recognition.headers import recognised_by_words

_FEEDBACK_WORD = re.compile("(?<!p)review|feedback|rating", re.IGNORECASE)


def looks_like_feedback(labels: Collection[str], options: ReadOptions) -> bool:
    """Whether the labels name a rating and a time, and include every header that --columns names."""
    named = parse_columns(options.columns).headers
    if not {plain(header) for header in named.values()} <= set(map(plain, labels)):
        return False
    return {"value", "time"} <= recognised_by_words(labels) | named.keys()


def named_like_feedback(name: str) -> bool:
    return bool(_FEEDBACK_WORD.search(name))
