"""Finding events to notify people of: syncs that keep failing or have recovered, and new negative ratings.

A periodic job does this, so that syncs and imports do no extra work. Several workers may run it at once: each
event is reported by the worker whose update of the CommunityWatch succeeds.
"""

from collections import Counter
from contextlib import suppress
from datetime import timedelta

from django.db import IntegrityError, transaction
from django.db.models import Exists, Max, OuterRef, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from aggregation.columns.rules import rules_of
from aggregation.models import Dispute
from communities.models import Account, CommunityState, Feedback
from oras.mail.notifications import managers_or_admins, notify
from oras.models import CommunityWatch, Notification

FAILURES_TO_REPORT = 3
NEWS_FOR = timedelta(days=30)
"""The greatest age at which a negative rating from an imported file is still mailed to its ratee as new."""


def check_communities() -> None:
    for state in CommunityState.objects.select_related("community"):
        with suppress(CommunityState.DoesNotExist, IntegrityError):  # It was removed meanwhile.
            watch, _created = CommunityWatch.objects.get_or_create(community_id=state.pk)
            if state.failures >= FAILURES_TO_REPORT and not watch.failing:
                _report_pulls(state, failing=True)
            elif watch.failing and not state.failures:
                _report_pulls(state, failing=False)
            if state.revision != watch.revision:
                _report_negative_ratings(watch)


@transaction.atomic
def _report_pulls(state: CommunityState, *, failing: bool) -> None:
    if not CommunityWatch.objects.filter(pk=state.pk, failing=not failing).update(failing=failing):
        return
    community = state.community
    text = (
        _("The last %(count)d syncs of %(name)s have failed: %(error)s")
        if failing
        else _("Syncs of %(name)s have recovered.")
    ) % {"name": community.name, "count": state.failures, "error": state.last_error}
    path = reverse("manage_health", args=[community.slug])
    notify(Notification.Kind.PULLS, managers_or_admins(community), text, path)


def _report_negative_ratings(watch: CommunityWatch) -> None:
    with transaction.atomic():
        # Ratings are written under this lock, so none with a lower id can be committed afterwards.
        state = CommunityState.lock(watch.pk)
        last_id = Feedback.objects.aggregate(last=Max("pk", default=0))["last"]
    accounts = Account.objects.filter(
        community=watch.pk, ratee__user__isnull=False, revision__gt=watch.revision
    )
    new = Feedback.objects.filter(account__in=accounts, pk__gt=watch.last_feedback_id, pk__lte=last_id)
    # A file often brings years of history, and brings it again after an undo.
    new = new.filter(Q(imported_by=None) | Q(time__gte=(timezone.now() - NEWS_FOR).timestamp()))
    left_out = Dispute.objects.filter(account=OuterRef("account"), decision=Dispute.Decision.LEFT_OUT)
    new = new.exclude(Exists(left_out.filter(reference=OuterRef("external_id"))))
    rules, negative = rules_of(watch.pk, state.settings_revision), Counter[tuple[int, int]]()
    rows = new.values_list("account__ratee__user", "account", "value", "time")
    for user_id, account_id, value, time in rows.iterator():
        if (outcome := rules.overall.outcome(value, time)) and outcome.polarity < 0:
            negative[user_id, account_id] += 1
    with transaction.atomic():
        unchanged = CommunityWatch.objects.filter(pk=watch.pk, revision=watch.revision)
        if not unchanged.update(revision=state.revision, last_feedback_id=last_id):
            return
        for (user_id, account_id), count in negative.items():
            text = ngettext(
                "You have %(count)d new negative rating in %(name)s.",
                "You have %(count)d new negative ratings in %(name)s.",
                count,
            ) % {"count": count, "name": rules.community.name}
            notify(Notification.Kind.NEGATIVE, [user_id], text, reverse("own_feedback", args=[account_id]))
