"""Reading and hashing the comment or reply that a dispute is about.

The hash reveals edits, which an author can make even while the dispute is open.
"""

from aggregation.models import Dispute
from communities.db.keys import hasher
from communities.models import Feedback

Kind = Dispute.Kind


def rating_of(dispute: Dispute) -> Feedback | None:
    """Return the disputed rating as it is now.

    Return None if the rating was taken back, or if the dispute is about a statement or a profile's handle.
    """
    return Feedback.objects.filter(account=dispute.account_id, external_id=dispute.reference).first()


def text_of(dispute: Dispute, rating: Feedback | None) -> str:
    if rating is None:
        return ""
    return rating.reply if dispute.kind == Kind.REPLY else rating.comment


def wording_of(dispute: Dispute, rating: Feedback | None) -> int | None:
    """Return a keyed hash of the disputed text, and of a disputed rating's value, to detect later edits."""
    if rating is None:
        return None
    value = rating.value if dispute.kind == Kind.RATING else ""
    return hasher("", "wording")(f"{value}\n{text_of(dispute, rating)}")
