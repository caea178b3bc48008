"""Pseudonyms that are shown in place of raters' ids.

A rater gets a different pseudonym for each account that they rate (Dellarocas's controlled anonymity).
"""

from collections.abc import Callable

from communities.models import Community, Feedback


def pseudonyms(community: Community) -> Callable[[Feedback], str | None]:
    keyed = community.hasher("pseudonym")

    def pseudonym(row: Feedback) -> str | None:
        return None if row.rater_key is None else f"{keyed(f'{row.account_id} {row.rater_key}') % 16**6:06X}"

    return pseudonym
