"""Common ways to write a rating, such as "thumbs up" or "4 out of 5", understood without any setup.

All the spellings here are in lower case.
"""

import re

WORDS_BY_POLARITY = {
    1: (
        *("positive", "up", "thumbs up", "thumb up", "👍", "recommended", "recommend", "recommends"),
        *("true", "yes", "like", "liked", "positiv", "positif", "positivo", "positiva", "positief"),
    ),
    0: ("neutral", "neutre", "neutro", "neutra", "neutraal"),
    -1: (
        *("negative", "down", "thumbs down", "thumb down", "👎", "not recommended", "does not recommend"),
        *("doesn't recommend", "false", "no", "dislike", "disliked", "negativ", "négatif", "negativo"),
        *("negativa", "negatief"),
    ),
}
_POLARITIES = {word: polarity for polarity, words in WORDS_BY_POLARITY.items() for word in words}
_NUMBER_WORDS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_NUMBER = re.compile(
    rf"(?:rated |rating:? )?(?P<whole>[+-]?[0-9]+(?:[.,][0-9]+)?|{'|'.join(_NUMBER_WORDS)}|[★⭐]+)"
    r" ?(?P<half>½|and a half)?(?: ?stars?)?"
    r"(?: ?(?:/|out of|of|von|sur|de|su|van) ?(?P<top>[0-9]+)(?:[.,]0)?)?"
    r"[ -]?(?:stars?|stern(?:en?)?|étoiles?|estrell?as?|stell[ae]|ster(?:ren)?|bubbles?|points?|☆+)?"
    r"(?: rating)?"
)


def polarity_meant(value: str) -> int | None:
    """Return 1, 0 or -1 for a positive, neutral or negative word such as "recommended", or else None."""
    return _POLARITIES.get(_spaced(value).removesuffix(" rating").removesuffix(" feedback"))


def spelled_number(value: str) -> tuple[float | None, int | None]:
    """Read a rating such as "five", "8,3" or "rated 4 out of 5" as (number, highest rating on the scale).

    Either is None if the text does not state it.
    """
    match = _NUMBER.fullmatch(_spaced(value))
    if not match:
        return None, None
    whole = match["whole"]
    if whole in _NUMBER_WORDS:
        number = float(_NUMBER_WORDS.index(whole))
    else:
        number = len(whole) if whole[0] in "★⭐" else float(whole.replace(",", "."))
    return number + 0.5 * bool(match["half"]), int(match["top"]) if match["top"] else None


def _spaced(value: str) -> str:
    return " ".join(value.replace("_", " ").replace("\N{VARIATION SELECTOR-16}", "").split())
