"""Models for the log of each ratee's consent, and for stored decisions such as pauses and withdrawals.

Such a decision is called a hold. It overrides whatever a community sends about that person.
"""

from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from communities.models.community import Community
from communities.models.people import Basis, Ratee


class Consent(models.Model):
    """One entry in a ratee's consent log. Entries are never edited, and are deleted only with the ratee."""

    class Action(models.TextChoices):
        GIVEN = "given", _("Sharing began")
        ACCEPTED = "accepted", _("Account accepted")
        DECLINED = "declined", _("Invitation declined")
        ENDED = "ended", _("Sharing ended")
        PAUSED = "paused", _("Paused")
        RESUMED = "resumed", _("Resumed")
        WITHDRAWN = "withdrawn", _("Withdrawn and erased")
        ALLOWED = "allowed", _("Allowed again")
        DISOWNED = "disowned", _("Account disowned")
        BLOCKED = "blocked", _("Blocked")
        MOVED = "moved", _("Account given to another user")
        ERASED = "erased", _("Erased by an admin")
        STATED = "stated", _("Statement published")
        UNSTATED = "unstated", _("Statement removed")
        VOUCHED = "vouched", _("Vouch given")
        UNVOUCHED = "unvouched", _("Vouch taken back")

    ratee = models.ForeignKey(Ratee, models.CASCADE, related_name="consents")
    community_slug = models.CharField(max_length=50, blank=True)
    """The community's slug. This is not a foreign key, since the entry outlives the community."""
    action = models.CharField(max_length=10, choices=Action)
    basis = models.CharField(max_length=10, choices=Basis)
    at = models.DateTimeField(default=timezone.now)
    while_pending = models.BooleanField(db_default=False)
    """Whether the entry concerns only new accounts that the ratee had not yet accepted.

    The ratee's badge, profile and certificates never showed those accounts, so they do not report the change.
    """

    class Meta:
        ordering = ["at", "pk"]

    def __str__(self) -> str:
        return f"{self.action} in {self.community_slug}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("The consent record is append-only.")
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> Any:
        raise TypeError("The consent record is append-only.")


class Hold(models.Model):
    """A stored decision about sharing a member's ratings, such as a pause or a withdrawal of consent.

    It overrides whatever the community sends. The member id or e-mail address is stored only as a keyed hash,
    so the hold can stay after the account is erased.
    """

    class Kind(models.TextChoices):
        PAUSED = "paused"
        WITHDRAWN = "withdrawn"
        DISOWNED = "disowned"
        REFUSED = "refused"  # The members feed said no, and can say yes again.
        ERASED = "erased"  # An admin erased this member. Nobody can lift it.
        ANONYMOUS = "anonymous"  # An admin erased this rater, or the rater of this rating.

    community = models.ForeignKey(Community, models.CASCADE, related_name="holds", db_index=False)
    key = models.BigIntegerField()
    kind = models.CharField(max_length=10, choices=Kind)
    address_key = models.BigIntegerField(default=0, db_index=True)
    """The hash of the person's e-mail address. Whoever verifies that address may lift the hold."""
    ratee = models.ForeignKey(Ratee, models.SET_NULL, null=True, related_name="holds")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                name="one_hold_per_key", fields=["community", "key", "kind", "address_key"]
            )
        ]
        indexes = [
            models.Index(name="erased_raters", fields=["community"], condition=models.Q(kind="anonymous"))
        ]

    def __str__(self) -> str:
        return f"{self.kind} in {self.community}"


class PortalWithdrawal(models.Model):
    """A person's withdrawal of consent from every community, present and future.

    No community may open an account for their e-mail address.
    """

    key = models.BigIntegerField()
    """The keyed hash of the e-mail address."""
    salt = models.CharField(max_length=32, blank=True)
    """The salt of `key`. Empty, unless an upgrade of the portal copied the hash from a community's hold."""
    allowed = models.ManyToManyField(Community, related_name="+")
    """The communities that the address's owner has allowed again, one by one."""

    class Meta:
        constraints = [models.UniqueConstraint(name="one_withdrawal_per_address", fields=["key", "salt"])]

    def __str__(self) -> str:
        return f"withdrawal {self.pk} from every community"


class RemovedCommunity(models.Model):
    """The withdrawals and other holds of a removed community, kept to apply again if it is added again."""

    slug = models.CharField(max_length=50)
    source = models.TextField(blank=True)
    """The removed community's URL and options, which recognise it if it returns under another slug."""
    salt = models.CharField(max_length=32)
    """The removed community's salt. The holds' hashes match only in a community with this salt."""
    holds = models.JSONField()
    """A list with one [key, kind, address key, ratee id] entry for each `Hold` that the community had."""

    class Meta:
        constraints = [models.UniqueConstraint(name="removed_once", fields=["slug", "salt"])]

    def __str__(self) -> str:
        return self.slug
