"""The text that a dispute is about. Comments and replies can be edited, also while a dispute is open."""

from aggregation.models import Dispute
from communities.db.keys import hasher
from communities.models import Feedback

Kind = Dispute.Kind


def rating_of(dispute: Dispute) -> Feedback | None:
    """The disputed rating as it is now. None for a statement, a handle, or a rating that was taken back."""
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
