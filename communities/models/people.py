"""Ratees, their e-mail addresses and their accounts in communities."""

from django.conf import settings
from django.db import models
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from communities.feedback.records import MAX_ID
from communities.models.community import Community


class Basis(models.TextChoices):
    """The source of a ratee's consent to sharing: the community's feed, an imported file or the ratee."""

    PARTNER = "partner", _("The community's members feed")
    FILE = "file", _("Stated with an imported file")
    RATEE = "ratee", _("Given in person")
    INVITED = "invited", _("Nobody yet: the member is invited")
    ACCEPTED = "accepted", _("An invitation, accepted in person")


IN_PERSON = (Basis.RATEE, Basis.ACCEPTED)
"""The kinds of consent that only a user gave. An account that rests on one is erased with that user."""


def shared(path: str = "") -> Q:
    """Build a Q filter for the accounts that look-ups may find.

    It leaves out accounts that are only invited, paused, awaiting removal or in a suspended community. `path`
    is the ORM path to the account, such as "voucher__accounts__".
    """
    conditions = {
        "basis__in": [each for each in Basis.values if each != Basis.INVITED],
        "paused": False,
        "held_at": None,
        "community__state__suspended": False,
    }
    return Q(**{path + name: value for name, value in conditions.items()})


class Ratee(models.Model):
    """A person who is rated. The row exists for as long as they have an account or a user."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="ratee")

    def __str__(self) -> str:
        return f"ratee {self.pk}"

    def latest_consent(self) -> dict[str, str]:
        """Map each community's slug to the ratee's latest consent action there, such as "paused"."""
        return dict(self.consents.values_list("community_slug", "action"))


class Address(models.Model):
    """An e-mail address, in lower case. Accounts with the same address belong to one ratee."""

    email = models.CharField(max_length=MAX_ID, unique=True)
    ratee = models.ForeignKey(Ratee, models.CASCADE, related_name="addresses")
    verified = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"address {self.pk}"


class Account(models.Model):
    """One member of one community, as the portal stores them.

    An account exists only if the member consents to sharing their ratings, or is invited to.
    """

    community = models.ForeignKey(Community, models.CASCADE, related_name="accounts", db_index=False)
    member_id = models.CharField(max_length=MAX_ID)
    key = models.BigIntegerField()
    """The keyed hash of `member_id`. The ratings that this member gave have it as their `rater_key`."""
    ratee = models.ForeignKey(Ratee, models.RESTRICT, related_name="accounts")
    email = models.CharField(max_length=MAX_ID, blank=True)
    name = models.CharField(max_length=MAX_ID, blank=True)
    basis = models.CharField(max_length=10, choices=Basis)
    paused = models.BooleanField(default=False)
    held_at = models.DateTimeField(null=True)
    """When the account was hidden because the feed stopped listing it, along with many others.

    It stays hidden until the feed lists it again or it is erased.
    """

    revision = models.BigIntegerField(default=0)
    """A version number that every write to this account's feedback raises, in the same transaction."""
    rewritten = models.BigIntegerField(default=0)
    """The last revision at which the account's feedback was edited or removed, and not only added to."""

    backfill_due = models.BooleanField(default=True)
    """Whether the account's older ratings must still be fetched in a request of their own.

    The portal may have read past them in the community's feed before the account existed.
    """
    cursor = models.TextField(blank=True)
    encrypted_credentials = models.TextField(blank=True)
    last_error = models.TextField(blank=True)
    read_at = models.DateTimeField(null=True)
    """When this account's feedback was last fetched to the end. Set only for accounts that a user linked."""
    full_read_at = models.DateTimeField(null=True)
    """When the last fetch of this account's whole history began. Set only for accounts that a user linked."""
    retry_at = models.DateTimeField(null=True)
    """The earliest time at which a worker retries a linked account whose last read failed."""

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_account_per_member", fields=["community", "member_id"]),
            models.UniqueConstraint(name="one_account_per_key", fields=["community", "key"]),
            models.CheckConstraint(name="account_has_member_id", condition=~Q(member_id="")),
            models.CheckConstraint(name="account_basis_known", condition=Q(basis__in=Basis.values)),
            models.CheckConstraint(
                name="account_revisions_in_order", condition=Q(rewritten__lte=F("revision"))
            ),
        ]
        # No index on `revision`: it changes with every write, and PostgreSQL would then update every index.
        indexes = [
            models.Index(name="accounts_to_backfill", fields=["community"], condition=Q(backfill_due=True)),
            models.Index(name="invited_accounts", fields=["community"], condition=Q(basis="invited")),
        ]

    def __str__(self) -> str:
        return f"account {self.pk}"


def invited_accounts(community: Community) -> QuerySet[Account]:
    """Select a community's accounts whose invitation is unanswered. No score may depend on their ratings."""
    return Account.objects.filter(community=community, basis=Basis.INVITED)
