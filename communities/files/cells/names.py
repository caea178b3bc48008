"""How sites dress up members' names: with a score in brackets, or with most letters masked."""

import re

_SCORE = re.compile(r"(?<=[^\s(\[])\s?[(\[] ?(?:-?\d[\d,. ]*k?\+? ?[★⭐%]?|private) ?[)\]]$", re.IGNORECASE)
_MASK = re.compile(r"[*＊•●]{2,}|^.?[*＊].?$")  # noqa: RUF001
_DECORATED = re.compile(r"\*+[^*]{3,}\*+")


def without_score(name: str) -> str:
    """`ann (283)` is `ann`: the number is her feedback score, and is another in the next export."""
    return _SCORE.sub("", name) if name.endswith((")", "]")) and len(name) < 300 else name


def is_masked(name: str) -> bool:
    """Whether it is like `*****` or `n***1`, which many people share. `**ann**` hides nothing."""
    return _MASK.search(name) is not None and not _DECORATED.fullmatch(name)
