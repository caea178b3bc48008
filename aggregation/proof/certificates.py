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
    """A certificate's status. `suspended` means hidden for now. Only `valid` and `expired` have claims."""

    valid: bool
    status: Literal["valid", "expired", "suspended", "revoked", "invalid"]
    claims: dict[str, Any] | None = None


@transaction.atomic
def issue(ratee_id: int, query: Query, lifetime: timedelta, issuer: str) -> Certificate | None:
    """Sign the result, or give None if it has no score. The caller checks that the query names the ratee."""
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
