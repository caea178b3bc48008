"""The models of certificates and public profiles, and of the keys that sign certificates."""

import secrets

from django.db import models
from django.utils import timezone

from communities.models import Ratee


def unguessable() -> str:
    return secrets.token_hex(12)


class SigningKey(models.Model):
    """An Ed25519 key for signing certificates and vouches.

    Only the newest key signs. Older ones keep only their public half, to verify what they signed.
    """

    public_jwk = models.JSONField()
    encrypted_private_jwk = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.public_jwk["kid"]


class Proof(models.Model):
    """The base of certificates, public profiles and proof requests, which show others a ratee's reputation.

    Each depends on accounts that the ratee shares. `aggregation.proof.continuity` says whether they still are
    shared.
    """

    covers = models.JSONField(default=list)
    """The ids of the ratee's accounts that the proof was based on when it was made."""

    class Meta:
        abstract = True


class Certificate(Proof):
    """A ratee's score and verdict at one moment, signed by the portal so that others can verify them.

    The certificate is valid only while this row exists, so deleting the row revokes it.
    """

    id = models.CharField(primary_key=True, max_length=24, default=unguessable)
    ratee = models.ForeignKey(Ratee, models.CASCADE, related_name="certificates")
    token = models.TextField()
    issued_at = models.DateTimeField()
    expires_at = models.DateTimeField()

    class Meta:
        ordering = ["-issued_at"]

    def __str__(self) -> str:
        return f"certificate {self.pk}"


class PublicProfile(Proof):
    """A ratee's public page and badge, which show their current verdict without a sign-in.

    Neither is shown while `published_at` is None.
    """

    ratee = models.OneToOneField(Ratee, models.CASCADE, related_name="public_profile")
    handle = models.CharField(max_length=40, unique=True)
    published_at = models.DateTimeField(null=True)
    shows_activity = models.BooleanField(db_default=False, default=False)
    """Whether the ratee has agreed to show counts of recent ratings, and the dates of the first and last."""
    shows_comments = models.BooleanField(db_default=False, default=False)

    def __str__(self) -> str:
        return self.handle


class UsedHandle(models.Model):
    """The hash of a handle (the name in a public profile's link) that has been used, and its owner.

    Badges on other sites may still point to the handle, so it is never given to anyone else.
    """

    key = models.BigIntegerField(primary_key=True)
    ratee = models.ForeignKey(Ratee, models.SET_NULL, null=True, related_name="used_handles")

    def __str__(self) -> str:
        return f"handle {self.pk:x}"
