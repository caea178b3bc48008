"""Recognising members' names that an export has altered: with a score in brackets, or with letters masked."""

import re

_SCORE = re.compile(r"(?<=[^\s(\[])\s?[(\[] ?(?:-?\d[\d,. ]*k?\+? ?[★⭐%]?|private) ?[)\]]$", re.IGNORECASE)
_MASK = re.compile(r"[*＊•●]{2,}|^.?[*＊].?$")  # noqa: RUF001
_DECORATED = re.compile(r"\*+[^*]{3,}\*+")


def without_score(name: str) -> str:
    """Drop the score from a name such as `ann (283)`, since the score will differ in the next export."""
    return _SCORE.sub("", name) if name.endswith((")", "]")) and len(name) < 300 else name


def is_masked(name: str) -> bool:
    """Whether a name is masked, like `*****` or `n***1`, which many people share. `**ann**` is not masked."""
    return _MASK.search(name) is not None and not _DECORATED.fullmatch(name)
