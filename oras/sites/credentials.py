"""Issuing a site's client secret and webhook secret, and checking the client secret."""

import base64
import hashlib
import secrets
from datetime import timedelta

from allauth.idp.oidc.models import Client
from django.contrib.auth.hashers import check_password
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from communities.db import keys
from oras.models import ReplacedSecrets, Site

OVERLAP = timedelta(days=1)
"""How long replaced secrets stay in use, so that a site can change over without losing a request."""
_FAST = "sha256:"


@transaction.atomic
def issue_secrets(site: Site, *, keep_client_secret: bool = False) -> dict[str, str]:
    """Give the site new secrets, and return them. They cannot be shown again.

    Webhooks are also signed with the old webhook secret during the overlap. That is safe even if it has
    leaked, since the site chooses which signature it checks. An old client secret that has leaked is not
    safe, so earlier ones go on working only with `keep_client_secret`.
    """
    if site.encrypted_webhook_secret:
        site.replaced_secrets.create(
            client_secret_hash=site.client.secret,
            encrypted_webhook_secret=site.encrypted_webhook_secret,
            expires_at=timezone.now() + OVERLAP,
        )
    if not keep_client_secret:
        site.replaced_secrets.update(client_secret_hash="")
    client_secret = secrets.token_hex(32)  # No client can escape these characters wrongly in Basic auth.
    webhook_secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
    site.client.secret = _fast_hash(client_secret)
    site.client.save(update_fields=["secret"])
    site.encrypted_webhook_secret = keys.encrypt(webhook_secret)
    site.save(update_fields=["encrypted_webhook_secret"])
    return {"client_id": site.pk, "client_secret": client_secret, "webhook_secret": webhook_secret}


def overlapping(site: Site) -> QuerySet[ReplacedSecrets]:
    """Select the site's previous secrets that have not expired yet, the latest first."""
    return site.replaced_secrets.filter(expires_at__gt=timezone.now()).order_by("-expires_at")


def encrypted_webhook_secrets(site: Site) -> list[str]:
    """The secrets that the site's webhooks are signed with now."""
    return [site.encrypted_webhook_secret, *(old.encrypted_webhook_secret for old in overlapping(site))]


def drop_expired_secrets() -> None:
    ReplacedSecrets.objects.filter(expires_at__lte=timezone.now()).delete()


def check_secret(site: Site, secret: str) -> bool:
    """Whether `secret` is the site's client secret, or a replaced one that is still in use."""
    given = _fast_hash(secret)
    return constant_time_compare(given, site.client.secret) or any(
        constant_time_compare(given, old.client_secret_hash) for old in overlapping(site)
    )


def upgrade_legacy_secret(site: Site, secret: str) -> bool:
    """Check a secret that release 0.2.0 stored with the slow password hasher, and store its fast hash.

    Returns whether the secret matched. A check takes half a second, so never make one in a transaction.
    """
    for stored in site.client.secret, *(old.client_secret_hash for old in overlapping(site)):
        if stored and not stored.startswith(_FAST) and check_password(secret, stored):
            Client.objects.filter(pk=site.pk, secret=stored).update(secret=_fast_hash(secret))
            site.replaced_secrets.filter(client_secret_hash=stored).update(
                client_secret_hash=_fast_hash(secret)
            )
            return True
    return False


def _fast_hash(secret: str) -> str:
    """Hash a client secret with SHA-256. A slow hash is needless, since 256 random bits cannot be guessed."""
    return _FAST + hashlib.sha256(secret.encode()).hexdigest()
