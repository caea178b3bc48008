"""The models of certificates and public profiles, and of the keys that sign certificates."""

import secrets

from django.db import models
from django.utils import timezone

from communities.models import Ratee


def unguessable() -> str:
    return secrets.token_hex(12)


class SigningKey(models.Model):
    """An Ed25519 key. The newest signs; older ones keep only their public half, for checking."""

    public_jwk = models.JSONField()
    encrypted_private_jwk = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.public_jwk["kid"]


class Proof(models.Model):
    """Something that a ratee shows to others. `aggregation.proof.continuity` says whether it still holds."""

    covers = models.JSONField(default=list)
    """The ids of the accounts that it rested on when it was made."""

    class Meta:
        abstract = True


class Certificate(Proof):
    """A signed result. It is valid only while this row exists, so deleting the row revokes it."""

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
    """A page and a badge with the current verdict. They are off while `published_at` is None."""

    ratee = models.OneToOneField(Ratee, models.CASCADE, related_name="public_profile")
    handle = models.CharField(max_length=40, unique=True)
    published_at = models.DateTimeField(null=True)
    shows_activity = models.BooleanField(db_default=False, default=False)
    """Whether the ratee has agreed to show counts of recent ratings, and the first and last date."""
    shows_comments = models.BooleanField(db_default=False, default=False)

    def __str__(self) -> str:
        return self.handle


class UsedHandle(models.Model):
    """The hash of a handle that was once used. Pasted badges still point to it, so nobody else gets it."""

    key = models.BigIntegerField(primary_key=True)
    ratee = models.ForeignKey(Ratee, models.SET_NULL, null=True, related_name="used_handles")

    def __str__(self) -> str:
        return f"handle {self.pk:x}"
