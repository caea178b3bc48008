"""Recording a seller's answer to a proof request, in which a buyer asks to see their reputation.

A request's link works once, and only until it expires.
"""

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from aggregation.models import ProofRequest
from aggregation.models.approval import LINK_LIFETIME, REQUESTS_KEPT
from aggregation.proof.continuity import covered_accounts
from communities.consent.locks import lock_identities

Answer = ProofRequest.Answer


def kept_requests() -> QuerySet[ProofRequest]:
    """Select the requests whose page the buyer can still open. Older ones only wait to be deleted."""
    return ProofRequest.objects.filter(made_at__gt=timezone.now() - REQUESTS_KEPT)


def open_requests() -> QuerySet[ProofRequest]:
    return ProofRequest.objects.filter(answer="", made_at__gt=timezone.now() - LINK_LIFETIME)


@transaction.atomic
def approve(link: str, ratee_id: int) -> bool:
    """Approve a buyer's request to see this ratee's reputation, and return whether it was still open.

    If two answers arrive at once, only one counts.
    """
    lock_identities()  # With the lock, a withdrawal either comes first or ends this proof.
    approval = {"answer": Answer.APPROVED, "ratee": ratee_id, "covers": covered_accounts(ratee_id)}
    return bool(open_requests().filter(link=link).update(answered_at=timezone.now(), **approval))


def decline(link: str, answer: Answer = Answer.DECLINED) -> bool:
    """Answer a buyer's proof request without showing a reputation, and return whether it was still open.

    Who answered is not stored.
    """
    return bool(open_requests().filter(link=link).update(answer=answer, answered_at=timezone.now()))


def take_back(link: str, ratee_id: int) -> bool:
    """Take back this ratee's approval of a request, and return whether there was one."""
    approved = ProofRequest.objects.filter(link=link, ratee=ratee_id)
    return bool(approved.update(answer=Answer.TAKEN_BACK, ratee=None, covers=[]))
