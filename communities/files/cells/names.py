"""Recognising members' names that an export has altered: with a score in brackets, or with letters masked."""

import re

_SCORE = re.compile(
    r"(?<=[^\s(\[])\s*[(\[（] ?"  # noqa: RUF001
    r"(?:(?:feedback )?(?:score:? )?[-+]?\d[\d,. ]*k?\+? ?(?:[★⭐%]|reviews?|ratings?|stars?)?|private)"
    r" ?[)\]）](?: ?[★⭐])?$",  # noqa: RUF001
    re.IGNORECASE,
)
_SCORE_ENDINGS = (")", "]", "）", "★", "⭐")  # noqa: RUF001
_MASK = re.compile(r"[*＊∗•●]{2,}|^.?(?:[*＊…]|\.{3,}).?$|^[-_#?]{3,}$")  # noqa: RUF001
_DECORATED = re.compile(r"\*+[^*]{3,}\*+")


def without_score(name: str) -> str:
    """Drop the score from a name such as `ann (283)`, since the score will differ in the next export."""
    return _SCORE.sub("", name) if name.endswith(_SCORE_ENDINGS) and len(name) < 300 else name


def is_masked(name: str) -> bool:
    """Whether a name is masked, like `*****` or `n***1`, which many people share. `**ann**` is not masked."""
    return _MASK.search(name) is not None and not _DECORATED.fullmatch(name)


def may_hold_mask(text: str) -> bool:
    """Whether `text`, which is many ids joined together, could contain a masked name such as `a...b`.

    This quick test saves calling `is_masked` on each id. It does not look for asterisks, so the caller must
    rule those out.
    """
    return "..." in text or "---" in text or "___" in text
