"""Posting webhooks to one site, signed by Standard Webhooks 1.0. Nothing here uses the database."""

import json
import logging
import time
from collections.abc import Sequence
from contextlib import closing, suppress
from http import HTTPStatus
from typing import NamedTuple
from urllib.parse import urlsplit

from django.utils import timezone
from django.utils.translation import gettext as _
from standardwebhooks import Webhook

from communities.adapters.base import PartnerError
from communities.adapters.http.client import Client
from communities.db import keys
from oras.models import Delivery, Site

SECONDS = 10.0
"""The timeout of one request, and also the time after which a batch starts no further one."""

logger = logging.getLogger(__name__)


class Attempt(NamedTuple):
    error: str = ""
    """Why the attempt failed, or an empty string if the webhook was delivered."""
    retry_after: float = 0
    """The seconds that the site asked the portal to wait, up to a day."""
    gone: bool = False
    """Whether the site answered 410, which asks for no more webhooks."""


def post_in_turn(
    site: Site, encrypted_secrets: Sequence[str], deliveries: Sequence[Delivery]
) -> list[Attempt]:
    """Post webhooks to a site one after another, and return the outcome of each that was tried.

    The rest are left untried after `SECONDS`, or once the site answers with Retry-After or 410 Gone.
    """
    attempts: list[Attempt] = []
    deadline = time.monotonic() + SECONDS
    with closing(Client(allow_private=site.allow_private, seconds=SECONDS, max_bytes=2**20)) as client:
        for delivery in deliveries:
            try:
                attempt = _post(client, site, encrypted_secrets, delivery)
            except (PartnerError, keys.WrongKey) as error:
                attempt = Attempt(str(error))
            except Exception:  # One site's oddity must not stop the deliveries to the others.
                logger.exception("Delivery %d failed unexpectedly", delivery.pk)
                attempt = Attempt(_("The portal failed unexpectedly; its log has more."))
            attempts.append(attempt)
            if attempt.retry_after or attempt.gone or time.monotonic() > deadline:
                break
    return attempts


def _post(client: Client, site: Site, encrypted_secrets: Sequence[str], delivery: Delivery) -> Attempt:
    event = {
        "type": delivery.event,
        "timestamp": delivery.created_at.isoformat(),
        "data": {"sub": delivery.sub},
    }
    body, message_id, now = json.dumps(event), f"msg_{delivery.message_id}", timezone.now()
    signatures = [Webhook(secret).sign(message_id, now, body) for secret in _decrypted(*encrypted_secrets)]
    headers = {
        "Content-Type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(signatures),
    }
    slash = "/" if urlsplit(site.webhook_url).path.endswith("/") else ""  # The client strips it from a base.
    reply = client.send(site.webhook_url, slash, headers=headers, content=body.encode())
    if 200 <= reply.status < 300:
        return Attempt()
    error = _("The site answered %d.") % reply.status
    return Attempt(error, reply.failure().retry_after or 0, reply.status == HTTPStatus.GONE)


def _decrypted(current: str, *replaced: str) -> list[str]:
    secrets = [keys.decrypt(current)]
    for each in replaced:
        with suppress(keys.WrongKey):  # Secrets are also replaced because the credentials key was lost.
            secrets.append(keys.decrypt(each))
    return secrets
