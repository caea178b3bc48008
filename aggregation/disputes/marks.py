"""Flags that tell a page how to show a rating: as disputed, as left out, or with a text hidden."""

from collections.abc import Sequence
from dataclasses import dataclass

from aggregation.models import Dispute
from communities.models import Feedback

Kind, Decision = Dispute.Kind, Dispute.Decision


@dataclass
class Marks:
    disputed: bool = False
    """Whether the ratee has disputed this rating, and no decision has been made yet.

    A report by anyone else has no visible effect until it is upheld.
    """
    left_out: bool = False
    comment_hidden: bool = False
    reply_hidden: bool = False


def marks_of(ratings: Sequence[Feedback]) -> list[Marks]:
    marks = {(rating.account_id, rating.external_id): Marks() for rating in ratings}
    disputes = Dispute.objects.filter(
        account__in={account for account, _ in marks}, reference__in={reference for _, reference in marks}
    )
    for account, reference, kind, decision in disputes.values_list(
        "account", "reference", "kind", "decision"
    ):
        mark, upheld = marks.get((account, reference), Marks()), decision not in ("", Decision.KEPT)
        mark.disputed |= kind == Kind.RATING and not decision
        mark.left_out |= decision == Decision.LEFT_OUT
        mark.comment_hidden |= upheld and kind != Kind.REPLY
        mark.reply_hidden |= upheld and kind == Kind.REPLY
    return list(marks.values())
