"""The models of users and their API keys."""

import hashlib
import secrets

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


def random_id() -> str:
    return secrets.token_hex(16)


class User(AbstractUser):
    """Someone who can sign in. Without `is_active` they are suspended, as `oras.users.access` describes."""

    approved = models.BooleanField(
        _("approved"),
        default=True,  # Signing up sets it to False.
        help_text=_("May look people up, whatever the portal's settings ask of other users."),
    )
    admitting_invitation = models.BigIntegerField(null=True, unique=True, editable=False)
    """The id of the invitation that let the user sign up while registration was closed.

    Such a user needs an admin's approval to look people up. This is not a foreign key, since the value must
    remain after the invitation is deleted.
    """
    muted_mail = models.JSONField(default=list, editable=False)
    """The kinds of notification that the user has switched off."""
    last_digest_at = models.DateTimeField(null=True, editable=False)
    sub_seed = models.CharField(max_length=32, default=random_id, editable=False)
    """A random value from which the user's pseudonymous id at each site is derived.

    The primary key would not do, since another user can get it after a backup is restored.
    """

    def is_admin_or_manager(self) -> bool:
        # With this permission, a user manages every community without being staff.
        staff = self.is_staff or self.has_perm("communities.change_community")
        return staff or self.is_superuser or self.managed_communities.exists()


class ApiKey(models.Model):
    """A key with which a user's programs call the API.

    Only its SHA-256 hash is stored. A slow hash is not needed, since 256 random bits cannot be guessed.
    """

    user = models.ForeignKey(User, models.CASCADE, verbose_name=_("user"), related_name="api_keys")
    name = models.CharField(_("name"), max_length=100, blank=True)
    prefix = models.CharField(_("prefix"), max_length=12, editable=False, help_text=_("How the key begins."))
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(_("created at"), default=timezone.now, editable=False)
    revoked_at = models.DateTimeField(_("revoked at"), null=True, editable=False)

    class Meta:
        verbose_name = _("API key")
        verbose_name_plural = _("API keys")
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return f"{self.prefix}…"

    @staticmethod
    def digest_of(key: str) -> str:
        return hashlib.sha256(key.encode()).hexdigest()

    @classmethod
    def issue(cls, user: User, name: str = "") -> str:
        """Make a key and return it. It cannot be shown again."""
        key = f"oras_{secrets.token_urlsafe(32)}"
        cls.objects.create(user=user, name=name, prefix=key[:12], digest=cls.digest_of(key))
        return key

    def revoke(self) -> None:
        self.revoked_at = self.revoked_at or timezone.now()
        self.save(update_fields=["revoked_at"])
