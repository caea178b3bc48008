"""Deciding whether a proof of reputation still holds, by whether the accounts behind it are still shared.

A certificate is a fixed result. The other proofs are "live", since they show today's result: a public
profile, a connected site and an approved proof request.
"""

from collections.abc import Collection
from datetime import datetime
from typing import Literal, NamedTuple

from django.db.models import Exists, OuterRef, Q

from aggregation.models import PublicProfile
from communities.models import Account, Consent, Feedback
from communities.models.people import shared

Action = Consent.Action
_LEFT = (Action.ENDED, Action.DISOWNED, Action.MOVED, Action.ERASED)


class Continuity(NamedTuple):
    status: Literal["intact", "paused", "ended"]
    missing: int = 0
    """In how many communities an account has gone or is hidden. Only an intact live proof counts these."""


def covered_accounts(ratee_id: int, subject: str = "") -> list[int]:
    """Return the ids of the ratee's shared accounts that a new proof, such as a certificate, depends on.

    These are the accounts with ratings that may be shown publicly, and any that `subject` names. Only a
    certificate has a subject: the identifier that it is made out to. A certificate also covers pending
    accounts, which the ratee has not accepted yet, while other proofs do not.
    """
    slug, _, member = subject.partition(":")
    rated = Exists(Feedback.objects.filter(account=OuterRef("pk")))
    accounts = Account.objects.filter(
        shared(), Q(rated, community__restricted=False) | Q(community__slug=slug, member_id=member)
    )
    if not subject:
        accounts = accounts.filter(pending=None)
    return list(accounts.filter(ratee=ratee_id).values_list("pk", flat=True))


def continuity(ratee_id: int, covers: Collection[int], *, live_since: datetime | None = None) -> Continuity:
    """Work out whether a proof of reputation is intact, paused or ended.

    `covers` has the ids of the accounts that the proof was made from. The proof ends when one of them stops
    being the ratee's. A certificate pauses while one of them is hidden.

    A live proof, such as a public profile, passes the time when it was made as `live_since`. It shows the
    current score, which includes accounts that arrived later. So it stops when the ratee pauses or withdraws
    any account that it shows, or when their user is suspended. A change that a stranger can cause, such as a
    community attaching an account and taking it back, is only counted in `missing`. Pending accounts, which
    the ratee has not accepted yet, are in no live proof and are ignored.
    """
    accounts = Account.objects.filter(ratee=ratee_id).annotate(shown=shared())
    if live_since:
        accounts = accounts.filter(pending=None)
    rows = accounts.values_list(
        "pk", "paused", "shown", "community__slug", "ratee__user__is_active", named=True
    )
    covered = [row for row in rows if row.pk in covers]
    if len(covered) < len(covers):
        return Continuity("ended")
    if live_since is None:
        return Continuity("intact" if all(row.shown for row in covered) else "paused")

    entries = Consent.objects.filter(ratee=ratee_id, at__gte=live_since, while_pending=False)
    since = set(entries.values_list("community_slug", "action"))
    if any(action == Action.WITHDRAWN for _, action in since):
        return Continuity("ended")
    for row in rows:
        paused = row.paused and (row.pk in covers or (row.community__slug, Action.PAUSED) in since)
        if paused or row.ratee__user__is_active is False:
            return Continuity("paused")
    hidden = {row.community__slug for row in rows if not row.shown and not row.paused}
    return Continuity("intact", len(hidden | {slug for slug, action in since if action in _LEFT}))


def profile_continuity(profile: PublicProfile) -> Continuity:
    if profile.published_at is None:
        return Continuity("ended")
    return continuity(profile.ratee_id, profile.covers, live_since=profile.published_at)


def is_online(profile: PublicProfile) -> bool:
    """Whether the profile is published, and the ratee still shares the accounts that it was made from."""
    return profile_continuity(profile).status == "intact"
