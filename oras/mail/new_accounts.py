"""The periodic work on newly attested accounts. `communities.consent.new_accounts` notes which those are."""

from django.db.models import Exists, OuterRef
from django.utils import timezone

from communities.consent.new_accounts import TIME_TO_ANSWER
from communities.models import PendingAccount
from oras.models import Notification, QueuedMail


def time_pending_accounts() -> None:
    """Start an account's seven days once no mail about it waits, and let it count when they are over."""
    now, user = timezone.now(), OuterRef("account__ratee__user")
    mailed = PendingAccount.objects.filter(
        ~Exists(Notification.objects.filter(user=user, kind=Notification.Kind.ACCOUNT)),
        ~Exists(QueuedMail.objects.filter(user=user)),
        counts_from=None,
    )
    mailed.update(counts_from=now + TIME_TO_ANSWER)
    PendingAccount.objects.filter(counts_from__lte=now).delete()
