"""Accounts that a community has newly attested for someone who may not know of them yet."""

from django.db import models
from django.utils import timezone

from communities.models.people import Account


class PendingAccount(models.Model):
    """An account that waits for its user's answer. Look-ups find it, but no live proof shows it."""

    account = models.OneToOneField(Account, models.CASCADE, primary_key=True, related_name="pending")
    counts_from = models.DateTimeField(null=True)
    """When it stops waiting for an answer. None until the mail about it has left."""

    def __str__(self) -> str:
        return f"pending account {self.pk}"


class UnannouncedAccount(models.Model):
    """An account of someone who has not signed up, and whom another community has attested too.

    The row lasts until they are mailed. An undo erases it with the account, which cancels the mail.
    """

    account = models.OneToOneField(Account, models.CASCADE, primary_key=True, related_name="unannounced")
    attested_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return f"unannounced account {self.pk}"
