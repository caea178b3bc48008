"""Accounts that a community has newly attested for someone who may not know of them yet."""

from django.db import models
from django.utils import timezone

from communities.models.people import Account


class PendingAccount(models.Model):
    """A new account that its user has not yet accepted.

    Look-ups find it, but the user's badge, profile, connected sites and proof requests do not show it.
    """

    account = models.OneToOneField(Account, models.CASCADE, primary_key=True, related_name="pending")
    counts_from = models.DateTimeField(null=True)
    """When the account is accepted automatically. None until the mail about it has been sent."""

    def __str__(self) -> str:
        return f"pending account {self.pk}"


class UnannouncedAccount(models.Model):
    """A new account whose owner has not signed up, has an account in another community, and is due a mail.

    The row lasts until they are mailed. An undo erases it with the account, which cancels the mail.
    """

    account = models.OneToOneField(Account, models.CASCADE, primary_key=True, related_name="unannounced")
    attested_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return f"unannounced account {self.pk}"
