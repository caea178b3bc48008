"""The portal's periodic jobs. A worker that starts also runs those named `dispatch_...` at once."""

from allauth.idp.oidc.models import Token
from celery import shared_task
from django.contrib.sessions.backends.db import SessionStore
from django.db import connection
from django.utils import timezone

from communities.consent.invitations import expire_invitations
from oras.audit.log import drop_old_entries
from oras.mail.attention import mail_members_needing_attention
from oras.mail.invitations import mail_invitations
from oras.mail.new_accounts import mail_unclaimed_addresses, time_pending_accounts
from oras.mail.notifications import queue_digests
from oras.mail.outbox import send_due
from oras.mail.watch import check_communities
from oras.sites.changes import announce_changes
from oras.sites.credentials import drop_expired_secrets
from oras.sites.grants import end_broken_grants, forget_old_grants
from oras.sites.webhooks import deliver_due, drop_old_deliveries


@shared_task
def dispatch_mail() -> None:
    send_due()


@shared_task
def dispatch_notifications() -> None:
    check_communities()
    mail_members_needing_attention()
    queue_digests()
    time_pending_accounts()
    mail_unclaimed_addresses()
    expire_invitations()
    mail_invitations()


@shared_task
def dispatch_site_changes() -> None:
    announce_changes()


@shared_task
def dispatch_webhooks() -> None:
    deliver_due()


@shared_task
def tidy() -> None:
    """Delete expired sessions, cache rows, audit entries, webhooks and tokens, and end broken site access.

    Django itself never removes old sessions, and trims only a full cache.
    """
    SessionStore.clear_expired()
    with connection.cursor() as cursor:
        now = connection.ops.adapt_datetimefield_value(timezone.now())
        cursor.execute("DELETE FROM oras_cache WHERE expires < %s", [now])
    drop_old_entries()
    drop_old_deliveries()
    drop_expired_secrets()
    forget_old_grants()
    Token.objects.expired().delete()
    end_broken_grants()
