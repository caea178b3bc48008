"""The fields of a rating (ratee, value, time and so on), and the column headers that name each.

These are called exact headers, since they are matched whole. `recognition` matches other headers word by
word. The ids of stored ratings depend on which columns the exact headers chose (see `legacy`), so this table
must not change. New words go into `recognition.vocabulary`.
"""

import re
from collections.abc import Collection, Iterable

from communities.files.options import ReadOptions
from communities.files.recognition.vocabulary import without_remarks

DIMENSION = "dimensions."

# After the field's own name come its synonyms, in groups from the surest to the least sure. An order's
# number is no synonym of `id`: two ratings can share an order, and the second would replace the first.
_SYNONYMS = {
    "id": ["feedbackid reviewid ratingid recordid"],
    "ratee": [
        "rateeid rateeemail reviewee revieweeid rated rateduser ratedmember recipient recipientid",
        "sellerid vendorid merchantid targetid touserid",
        "seller vendor merchant target to touser",
        "selleremail",
        "sellername sellerusername",
    ],
    "value": [
        "rating stars starrating ratingvalue overallrating ratingstars",
        "score feedbackscore reviewscore feedbacktype commenttype outcome vote",
        "feedback",
    ],
    "time": [
        "timestamp datetime reviewdate feedbackdate ratingdate reviewtime feedbacktime ratedat reviewedat",
        "date createdat created createdon creationdate datecreated submittedat postedat unixtime",
        "when posted submitted dateleft",
    ],
    "rater": [
        "raterid rateremail reviewerid",
        "reviewer",
        "buyerid authorid customerid fromuserid sourceid",
        "buyer author customer from fromuser ratedby leftby",
        "revieweremail buyeremail customeremail",
        "reviewername buyername customername authorname buyerusername",
    ],
    "rater_reputation": ["raterrep reviewerreputation buyerreputation raterscore"],
    "amount": ["price", "total ordertotal ordervalue orderamount saleprice itemprice transactionamount"],
    "currency": ["currencycode ccy"],
    "role": ["rateerole"],
    "dimensions": ["detailedratings"],
    "comment": ["comments commenttext reviewtext feedbacktext", "review text", "body message remarks"],
    "retracted": [],
}
RATEE_EMAIL = "ratee_email"
"""The field for the ratee's e-mail address. If no other column names the ratee, it serves as their id too."""
FIELDS = (*_SYNONYMS, RATEE_EMAIL)

_PUNCTUATION = re.compile(r"[\W_]+")
_DIMENSION = re.compile(r"\W*dimensions?\s*[._:]\s*(\S.*)", re.IGNORECASE)


def plain(label: str) -> str:
    """Return a header in lower case and without spaces or punctuation: "Review Date" gives "reviewdate"."""
    return _PUNCTUATION.sub("", label).casefold()


_MEANINGS = {
    name: (field, rank)
    for field, groups in _SYNONYMS.items()
    for rank, group in enumerate([plain(field), *groups])
    for name in group.split()
}


def meaning(label: str) -> tuple[str, float] | None:
    """Look up a column header among the fields' names and synonyms. Return (field, rank), or None.

    A lower rank is a surer match: "value" gives ("value", 0), and its synonym "Stars" gives ("value", 1).
    """
    if len(label) > 200:
        return None
    if match := _DIMENSION.fullmatch(label.strip()):
        return DIMENSION + match[1].lower(), 0
    if found := _MEANINGS.get(plain(label)):
        return found
    if found := _MEANINGS.get(plain(without_remarks(label))):
        return found[0], found[1] + 0.5
    return None


def recognised(labels: Iterable[str]) -> set[str]:
    return {found[0] for label in labels if (found := meaning(label))}


def exact_candidates(labels: list[str], taken: Iterable[int] = ()) -> dict[str, list[int]]:
    """Map each field to the indexes of the columns whose headers are its name or its surest synonym.

    Columns in `taken` are skipped. A field gets several columns if their headers match equally well.
    """
    ranked: dict[str, dict[float, list[int]]] = {}
    free = {index: labels[index] for index in sorted(set(range(len(labels))) - set(taken))}
    for index, label in free.items():
        if found := meaning(label):
            ranked.setdefault(found[0], {}).setdefault(found[1], []).append(index)
    best = {field: ranks[min(ranks)] for field, ranks in ranked.items()}
    # Beside "target", "source" is the rater. Alone it is more often a channel, such as "web".
    names = {plain(label): index for index, label in free.items()}
    if "source" in names and "target" in names:
        best.setdefault("rater", [names["source"]])
    return best


def missing_fields(fields: Collection[str], options: ReadOptions) -> list[str]:
    """Return the required fields (ratee, value and time) that are not among a file's `fields`.

    The ratee is not required if --ratee is given. A file that only retracts ratings needs just `id` and
    `retracted`.
    """
    if "retracted" in fields and "id" in fields and "value" not in fields and "time" not in fields:
        return []
    needed = ("value", "time") if options.ratee.strip() else ("ratee", "value", "time")
    return [name for name in needed if name not in fields]
