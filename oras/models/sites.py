"""Sites: marketplaces and other programs that show a ratee's reputation with their permission."""

import secrets
from urllib.parse import urlsplit

from allauth.idp.oidc.models import Client
from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from communities.models import Community
from oras.models.users import User


def random_id() -> str:
    return secrets.token_hex(16)


class Site(models.Model):
    """Its name, secret and redirect addresses are in its OpenID Connect client."""

    client = models.OneToOneField(Client, models.CASCADE, primary_key=True, related_name="site")
    community = models.ForeignKey(Community, models.SET_NULL, null=True, related_name="sites")
    """The site's own community, whose managers manage the site."""
    salt = models.CharField(max_length=32, default=random_id)
    webhook_url = models.TextField(blank=True)
    encrypted_webhook_secret = models.TextField()
    allow_private = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.client.name

    def sub(self, user_id: int) -> str:
        """What this site calls a user. It never changes, and two sites cannot match theirs."""
        return salted_hmac("sub", str(user_id), self.salt, algorithm="sha256").hexdigest()[:32]

    @property
    def hosts(self) -> list[str]:
        return sorted({urlsplit(uri).netloc for uri in self.client.get_redirect_uris()})


class SiteGrant(models.Model):
    """A user's permission for one site to see their reputation."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="grants")
    user = models.ForeignKey(User, models.CASCADE, related_name="site_grants")
    granted_at = models.DateTimeField(default=timezone.now)
    covers = models.JSONField(default=list)
    """The ids of the accounts that were shared at `granted_at`."""
    communities = models.JSONField(default=list)
    """The ids of their communities, and of those from each earlier time that the user allowed this site."""
    looked_up_at = models.DateTimeField(null=True)
    announced = models.JSONField(null=True)
    """The outline of the result that the site was last told about."""
    waiting_since = models.DateTimeField(null=True)
    """When a change was first seen whose community has not settled since."""
    fingerprint = models.CharField(max_length=32, blank=True)
    """A hash of the revisions of the ratee's accounts, when the result was last compared with `announced`."""

    class Meta:
        constraints = [models.UniqueConstraint(name="one_grant_per_site", fields=["site", "user"])]

    def __str__(self) -> str:
        return f"permission for {self.site}"


class Delivery(models.Model):
    """One webhook: waiting while it has `due_at`, and kept for a while afterwards for the site's page."""

    class Event(models.TextChoices):
        CHANGED = "reputation.changed", _("Reputation changed")
        ENDED = "access.ended", _("Access ended")

    site = models.ForeignKey(Site, models.CASCADE, related_name="deliveries")
    message_id = models.CharField(max_length=32, default=random_id)
    event = models.CharField(max_length=30, choices=Event)
    sub = models.CharField(max_length=32, db_index=True)
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(null=True, default=timezone.now)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)
    """Why the last attempt failed. Empty once it is delivered."""

    class Meta:
        indexes = [
            models.Index(name="deliveries_due", fields=["site", "due_at"], condition=~models.Q(due_at=None))
        ]

    def __str__(self) -> str:
        return f"delivery {self.pk}"


class IdTokenKey(models.Model):
    """The RSA key that signs OpenID Connect's ID tokens. There is at most one row."""

    public_jwk = models.JSONField()
    encrypted_pem = models.TextField()

    def __str__(self) -> str:
        return self.public_jwk["kid"]
