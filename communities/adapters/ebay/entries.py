"""Converting one eBay feedback entry to a rating in the format of docs/reference/protocol.md.

eBay's API specification and its sample reply use different keys, so both sets are accepted.
"""

import time
from typing import Any

from communities.adapters.http.reply import dig

DAY = 86_400
_PERIODS = (0, 7, 30, 90, 180, 365)
_NOT_COUNTED = ("WITHDRAWN", "DESCORED", "HIDDEN")
_RATEE_ROLE = {"BUYER": "seller", "SELLER": "buyer"}  # eBay gives the rater's side.


def item_of(entry: Any, member_id: str) -> dict[str, Any]:
    if dig(entry, "feedbackState") in _NOT_COUNTED:
        return {"id": dig(entry, "feedbackId"), "retracted": True}
    rater, entered = dig(entry, "providerUserDetail", "userId"), dig(entry, "feedbackEnteredDate")
    sale = dig(entry, "orderLineItemSummary") or dig(entry, "listingTransactionSummary")
    comment, details = dig(entry, "feedbackComment"), dig(entry, "feedbackRatings")
    hidden = dig(comment, "commentTextRemovedPerPolicy") or dig(comment, "state") in _NOT_COUNTED
    return {
        "id": dig(entry, "feedbackId"),
        "ratee": member_id,
        "value": str(dig(entry, "commentType") or "").lower(),
        "time": entered or _estimated_time(dig(entry, "feedbackEnteredPeriod")),
        "time_is_estimate": not entered,
        "rater": None if "**" in str(rater) else rater,  # Many people share one masked name.
        "rater_reputation": dig(entry, "providerUserDetail", "feedbackScore"),
        "role": _RATEE_ROLE.get(str(dig(entry, "providerUserDetail", "role"))),
        "amount": dig(sale, "listingPrice", "value"),
        "currency": dig(sale, "listingPrice", "currency"),
        "comment": None if hidden else dig(comment, "commentText"),
        "dimensions": {
            str(dig(detail, "ratingType")).lower().removeprefix("dsr_"): dig(detail, "value")
            for detail in (details if isinstance(details, list) else [])
            if dig(detail, "ratingType") and str(dig(detail, "value")) in tuple("12345")
        },
    }


def _estimated_time(period: Any) -> float | None:
    """Estimate the Unix time of a rating for which eBay gives only a rough age, or return None.

    The age is "within 7, 30, 90, 180 or 365 days", and the middle of that range is taken. "Within 90 days"
    means 30 to 90 days ago, so it gives 60 days ago.
    """
    days = dig(period, "value")
    if dig(period, "unit") != "DAY" or not isinstance(days, int) or not 0 < days < 20_000:
        return None
    at_least = max(each for each in _PERIODS if each < days)
    return (time.time() // DAY - (at_least + days) // 2) * DAY
