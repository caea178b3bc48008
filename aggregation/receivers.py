from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.db.models import Exists, OuterRef
from django.db.models.signals import post_delete, pre_delete
from django.dispatch import receiver

from aggregation.disputes import detached
from aggregation.models import (
    Backtest,
    CommunityPass,
    Dispute,
    PendingScrub,
    SavedQuery,
    Statement,
    Vouch,
)
from aggregation.passes import PASS
from aggregation.passes.backtests import BACKTEST
from aggregation.passes.scrub import request_scrub
from aggregation.proof.listing import keep_unlisted
from aggregation.proof.revoking import revoke_proofs
from aggregation.tasks import run_pass
from communities import signals
from communities.feedback.batch import file_ratings_removed, ids_changed, ratings_added
from communities.jobs.enqueue import enqueue
from communities.models import Community, Feedback

file_ratings_removed.connect(detached.detach)
signals.closing.connect(detached.keep_decisions)
ratings_added.connect(detached.reattach)
signals.dropped.connect(revoke_proofs)
signals.transferred.connect(keep_unlisted)


@receiver(signals.changed)
def schedule_pass(community_id: int, **kwargs: Any) -> None:
    enqueue(run_pass, community_id)


@receiver(signals.undone)
def scrub_after_undo(**kwargs: Any) -> None:
    """Schedule a clean-up (scrub) after an import is undone, so that its rows leave the database file."""
    request_scrub()


@receiver(signals.erased)
def erase_derived(community_id: int, ratee_ids: set[int], **kwargs: Any) -> None:
    # Running jobs may have read what is being erased. But a pass that began after an earlier erasure has to
    # finish, or a steady stream of erasures would keep that one's traces for ever.
    BACKTEST.interrupt(community_id)
    if not PendingScrub.objects.filter(community_id=community_id).exists():
        PASS.interrupt(community_id)
    CommunityPass.objects.filter(pk=community_id).update(latest=b"", latest_with_invited=b"")
    Backtest.objects.filter(pk=community_id).delete()
    PendingScrub.objects.create(community_id=community_id)

    Statement.objects.filter(ratee__in=ratee_ids, ratee__accounts=None).delete()
    Vouch.objects.filter(voucher__in=ratee_ids, voucher__accounts=None).delete()


@receiver(signals.erased)
def erase_reported_comments(community_id: int, **kwargs: Any) -> None:
    """After an erasure, clear the copy that a dispute keeps of a comment if that comment no longer exists.

    Any such comment may have been written by the rater who was erased.
    """
    rating = Feedback.objects.filter(community=community_id, external_id=OuterRef("reference"))
    disputes = Dispute.objects.filter(~Exists(rating.exclude(comment="")), account__community=community_id)
    disputes.exclude(kind=Dispute.Kind.REPLY).exclude(reported_text="").update(reported_text="")


@receiver(post_delete, sender=Community)
def remove_from_saved_queries(instance: Community, **kwargs: Any) -> None:
    """Remove a deleted community from all saved queries.

    Otherwise their settings would apply to a later community that gets the same slug.
    """
    for saved in SavedQuery.objects.filter(query__has_key="communities").iterator():
        if saved.query["communities"].pop(instance.slug, None) is not None:
            saved.save(update_fields=["query"])


@receiver(pre_delete, sender=settings.AUTH_USER_MODEL)
def erase_complaints(instance: Any, **kwargs: Any) -> None:
    """Erase the complaints that a user wrote in disputes, when that user is deleted.

    Upheld decisions stay in force, since deleting a user would otherwise undo them.
    """
    instance.disputes.filter(decision__in=["", Dispute.Decision.KEPT]).delete()
    instance.disputes.update(complaint="")


@receiver(signals.dropped)
def close_disputes(accounts: Mapping[int, int], **kwargs: Any) -> None:
    """Clear the former owner's part in disputes when an account changes owner.

    Their open disputes of ratings are deleted, and so is the copy that a report keeps of their reply.
    """
    Dispute.objects.filter(account__in=accounts, kind=Dispute.Kind.REPLY).update(reported_text="")
    Dispute.objects.filter(account__in=accounts, kind=Dispute.Kind.RATING, decision="").delete()


@receiver(ids_changed)
def move_disputes(changes: Mapping[tuple[int, str], str], **kwargs: Any) -> None:
    """Point a dispute at its rating's new id, when a corrected import or a feed changes that id."""
    disputes = Dispute.objects.filter(account__pk__among={account for account, _ in changes})
    moved = [each for each in disputes if (each.account_id, each.reference) in changes]
    for each in moved:
        each.reference = changes[each.account_id or 0, each.reference]
    Dispute.objects.bulk_update(moved, ["reference"])
