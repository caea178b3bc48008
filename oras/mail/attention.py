"""The weekly mail that tells a community's managers which members newly need attention."""

from datetime import timedelta

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import ngettext

from aggregation.models import Overview
from aggregation.overview.members import needing_attention
from aggregation.overview.refresh import add_missing_overviews
from communities.models import Community
from communities.models.community import SUPPLIED
from oras.mail.notifications import managers_or_admins, notify
from oras.models import Notification

EVERY = timedelta(days=7)
MOST_NAMED = 15


def mail_members_needing_attention() -> None:
    add_missing_overviews()
    now = timezone.now()
    due = Overview.objects.filter(
        mailed_at__lte=now - EVERY,
        due_at__gt=now,  # An overview that is due for a refresh is mailed after it.
        community__adapter__in=SUPPLIED,
        community__state__suspended=False,
    )
    for overview in due.select_related("community"):
        with transaction.atomic():
            if due.filter(pk=overview.pk).update(mailed_at=now):  # Only one worker's update succeeds.
                _notify(overview.community)


def _notify(community: Community) -> None:
    new = needing_attention(community.pk).filter(mailed=False)
    if not (count := new.count()):
        return
    lines = [f"{each.account.member_id}: {each.concern}" for each in new[:MOST_NAMED]]
    text = ngettext(
        "%(count)s member of %(name)s newly needs attention.",
        "%(count)s members of %(name)s newly need attention.",
        count,
    ) % {"count": f"{count:,}", "name": community.name}
    path = reverse("manage", args=[community.slug])
    notify(Notification.Kind.ATTENTION, managers_or_admins(community), text, path, details=lines)
    new.update(mailed=True)
