"""Models that track accounts which a community has newly listed under someone's e-mail address.

That person may not know of the account yet.
"""

from django.db import models
from django.utils import timezone

from communities.models.people import Account


class PendingAccount(models.Model):
    """Marks an account that a community has newly listed for a user, and that the user has not yet accepted.

    Look-ups find the account, but the user's badge, profile, connected sites and proof requests do not show
    it.
    """

    account = models.OneToOneField(Account, models.CASCADE, primary_key=True, related_name="pending")
    counts_from = models.DateTimeField(null=True)
    """When the account is accepted automatically. None until the mail about it has been sent."""

    def __str__(self) -> str:
        return f"pending account {self.pk}"


class UnannouncedAccount(models.Model):
    """Marks a new account whose owner has not signed up at the portal, and is still to be mailed about it.

    Only owners who also have an account in another community get that mail. The row lasts until it is sent.
    Undoing the import erases the row with the account, which cancels the mail.
    """

    account = models.OneToOneField(Account, models.CASCADE, primary_key=True, related_name="unannounced")
    attested_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return f"unannounced account {self.pk}"
