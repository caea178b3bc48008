"""Posting webhooks to one site, signed by Standard Webhooks 1.0. Nothing here uses the database."""

import json
import logging
import time
from collections.abc import Sequence
from contextlib import closing
from urllib.parse import urlsplit

from django.utils import timezone
from django.utils.translation import gettext as _
from standardwebhooks import Webhook

from communities.adapters.base import PartnerError
from communities.adapters.http.client import Client
from communities.db import keys
from oras.models import Delivery, Site

SECONDS = 10.0
"""For one request, and also how long a batch goes on starting further ones."""

logger = logging.getLogger(__name__)


def post_in_turn(site: Site, deliveries: Sequence[Delivery]) -> list[str]:
    """Returns the error, or an empty string, of each delivery that there was time to try."""
    errors: list[str] = []
    deadline = time.monotonic() + SECONDS
    with closing(Client(allow_private=site.allow_private, seconds=SECONDS, max_bytes=2**20)) as client:
        for delivery in deliveries:
            try:
                status = _post(client, site, delivery)
                errors.append("" if 200 <= status < 300 else _("The site answered %d.") % status)
            except (PartnerError, keys.WrongKey) as error:
                errors.append(str(error))
            except Exception:  # One site's oddity must not stop the deliveries to the others.
                logger.exception("Delivery %d failed unexpectedly", delivery.pk)
                errors.append(_("The portal failed unexpectedly; its log has more."))
            if time.monotonic() > deadline:
                break
    return errors


def _post(client: Client, site: Site, delivery: Delivery) -> int:
    event = {
        "type": delivery.event,
        "timestamp": delivery.created_at.isoformat(),
        "data": {"sub": delivery.sub},
    }
    body, message_id, now = json.dumps(event), f"msg_{delivery.message_id}", timezone.now()
    headers = {
        "Content-Type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(keys.decrypt(site.encrypted_webhook_secret)).sign(message_id, now, body),
    }
    slash = "/" if urlsplit(site.webhook_url).path.endswith("/") else ""  # The client strips it from a base.
    return client.send(site.webhook_url, slash, headers=headers, content=body.encode()).status
