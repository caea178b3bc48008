"""Sites: marketplaces and other programs that show a ratee's reputation with their permission."""

from urllib.parse import urlsplit

from allauth.idp.oidc.models import Client
from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from communities.models import Community
from oras.models.users import User
from oras.models.users import random_id as random_id  # A released migration imports it from here.


class Site(models.Model):
    """A marketplace or other program that is registered to show the reputation of users who allow it.

    The site's name, secret and redirect URLs are in its OpenID Connect `client`.
    """

    client = models.OneToOneField(Client, models.CASCADE, primary_key=True, related_name="site")
    community = models.ForeignKey(Community, models.SET_NULL, null=True, related_name="sites")
    """The site's own community, whose managers manage the site."""
    salt = models.CharField(max_length=32, default=random_id)
    webhook_url = models.TextField(blank=True)
    encrypted_webhook_secret = models.TextField()
    allow_private = models.BooleanField(default=False)
    pkce_optional = models.BooleanField(default=False)
    webhooks_paused_until = models.DateTimeField(null=True)
    """The end of the last pause that the site asked for with `Retry-After`."""
    webhooks_failing_since = models.DateTimeField(null=True)
    """The time of the first failure since a webhook was last delivered."""
    webhooks_disabled_at = models.DateTimeField(null=True)
    """When the portal stopped sending webhooks to the site. They stay queued until this is cleared."""

    def __str__(self) -> str:
        return self.client.name

    def sub(self, user: User) -> str:
        """The user's OpenID Connect subject id at this site. It never changes, and differs for each site."""
        return salted_hmac("sub", user.sub_seed, self.salt, algorithm="sha256").hexdigest()[:32]

    @property
    def hosts(self) -> list[str]:
        return sorted({urlsplit(uri).netloc for uri in self.client.get_redirect_uris()})


class ReplacedSecrets(models.Model):
    """A site's previous client and webhook secrets, which work beside the new ones until `expires_at`."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="replaced_secrets")
    client_secret_hash = models.CharField(max_length=200, blank=True)
    """The hash of the earlier client secret, or an empty string if that was revoked at once."""
    encrypted_webhook_secret = models.TextField()
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"replaced secrets of {self.site}"


class SiteGrant(models.Model):
    """A user's permission for one site to see their reputation."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="grants")
    user = models.ForeignKey(User, models.CASCADE, related_name="site_grants")
    granted_at = models.DateTimeField(default=timezone.now)
    covers = models.JSONField(default=list)
    """The ids of the accounts that were shared at `granted_at`."""
    communities = models.JSONField(default=list)
    """The ids of every community that the site has been allowed to see, or was shown, under this grant."""
    looked_up_at = models.DateTimeField(null=True)
    announced = models.JSONField(null=True)
    """The score, verdict and communities of the user's result when the site was last told of it."""
    waiting_since = models.DateTimeField(null=True)
    """Since when a webhook about a changed result has been put off, because a community is still changing."""
    fingerprint = models.CharField(max_length=32, blank=True)
    """A hash of the data behind the user's result, from when that was last compared with `announced`.

    While the hash stays the same, the result need not be computed again.
    """

    class Meta:
        constraints = [models.UniqueConstraint(name="one_grant_per_site", fields=["site", "user"])]

    def __str__(self) -> str:
        return f"permission for {self.site}"


class EndedGrant(models.Model):
    """A record that a user's permission for a site has ended, which is kept for a while.

    The user can see why it ended. The record also lists the communities that the site could see, so the user
    cannot drop one unnoticed by connecting again.
    """

    class Reason(models.TextChoices):
        USER = "user", _("You ended its access.")
        SITE = "site", _("The site ended the connection.")
        BROKEN = "broken", _("The connection was not completed, or it stopped working.")
        SECURITY = "security", _("Its access was ended to protect your account.")

    site = models.ForeignKey(Site, models.CASCADE, related_name="ended_grants")
    user = models.ForeignKey(User, models.CASCADE, related_name="ended_site_grants")
    ended_at = models.DateTimeField(default=timezone.now)
    reason = models.CharField(max_length=10, choices=Reason)
    communities = models.JSONField()
    """The ids of the communities that the site could see under the grant."""

    def __str__(self) -> str:
        return f"ended permission for {self.site}"


class Delivery(models.Model):
    """One webhook message to a site.

    The message is waiting to be sent while `due_at` is set. Afterwards it is kept for a while, so that the
    site's page can show what became of it.
    """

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
