"""Issuing and checking certificates: results that the portal has signed."""

from datetime import timedelta
from typing import Any, Literal

import msgspec
from django.db import transaction
from django.utils import timezone

from aggregation.models import Certificate
from aggregation.proof.continuity import continuity, covered_accounts
from aggregation.proof.signing import sign, verified_claims
from aggregation.reputation import look_up
from aggregation.reputation.evaluate import evaluate
from aggregation.reputation.query import Query
from communities.consent.locks import lock_identities

KIND = "JWT"


class Check(msgspec.Struct):
    """The outcome of checking a certificate.

    `suspended` means that an account which the certificate covers is hidden for now. `claims` is the signed
    content, and is given only if the status is `valid` or `expired`.
    """

    valid: bool
    status: Literal["valid", "expired", "suspended", "revoked", "invalid"]
    claims: dict[str, Any] | None = None


@transaction.atomic
def issue(ratee_id: int, query: Query, lifetime: timedelta, issuer: str) -> Certificate | None:
    """Sign and store a certificate of the ratee's result under `query`, or return None without a score.

    The caller must have checked that `query.ratee` is one of this ratee's own identifiers.
    """
    lock_identities()  # With the lock, a withdrawal either comes first or revokes this certificate.
    [resolved] = look_up([query], ratee_id=ratee_id, public=True, snapshot=True)
    if resolved is None or (result := evaluate(resolved)).score is None:
        return None
    now = timezone.now()
    certificate = Certificate(ratee_id=ratee_id, issued_at=now, expires_at=now + lifetime)
    certificate.covers = covered_accounts(ratee_id, query.ratee)
    plain = msgspec.to_builtins(result)
    claims = {
        "iss": issuer,
        "sub": query.ratee,
        "jti": certificate.pk,
        "iat": int(now.timestamp()),
        "exp": int(certificate.expires_at.timestamp()),
        "query": plain.pop("query"),
        "result": plain,
    }
    certificate.token = sign(claims, KIND)
    certificate.save()
    return certificate


def check(token: str) -> Check:
    claims = verified_claims("".join(token.split()), KIND)
    if claims is None:
        return Check(False, "invalid")
    stored = Certificate.objects.filter(pk=claims["jti"]).values_list("ratee_id", "covers").first()
    sharing = continuity(*stored).status if stored else "ended"
    if sharing != "intact":
        return Check(False, "revoked" if sharing == "ended" else "suspended")
    if claims["exp"] <= timezone.now().timestamp():
        return Check(False, "expired", claims)
    return Check(True, "valid", claims)
