"""Permanently erasing a member's or a rater's data, which an admin does when that person requests it."""

from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.db.models.functions import Coalesce

from communities import signals
from communities.consent.accounts import erase
from communities.consent.holds import place_on_keys
from communities.consent.known_raters import may_have_rated
from communities.feedback.erased_raters import fingerprints
from communities.feedback.ingest import touch
from communities.feedback.records import is_address
from communities.models import Account, Community, CommunityState, Consent, EarlierVersion, Hold
from communities.models.people import Basis


@dataclass(frozen=True)
class Footprint:
    """What is stored about one member id in a community: its account, and counts of its ratings.

    `received` counts the ratings about the member, and `given` those by the member.
    """

    member_id: str
    account: Account | None
    received: int
    given: int
    remembered: bool
    """Whether the id's hash is in a stored decision, such as a withdrawal, or in a rating kept for undo."""

    @property
    def known(self) -> bool:
        return bool(self.account or self.given or self.remembered)


def footprint(community: Community, member_id: str) -> Footprint:
    key = community.hasher()(member_id)
    account = community.accounts.filter(key=key).first()
    received = account.feedback.count() if account else 0
    given = community.feedback.filter(rater_key=key).count() if may_have_rated(community, member_id) else 0
    versions = EarlierVersion.objects.filter(Q(member_key=key) | Q(rater_key=key), community=community)
    remembered = community.holds.filter(key=key).exists() or versions.exists()
    return Footprint(member_id, account, received, given, remembered)


@transaction.atomic
def erase_member(community: Community, member_id: str, actor: Any = None) -> int:
    """Erase a member's account and ratings, and return the number of ratings erased.

    The community can never again open an account for that member id or e-mail address.
    """
    CommunityState.lock(community.pk)
    key = community.hasher()(member_id)
    accounts = community.accounts.filter(key=key)
    addresses = filter(is_address, [member_id, *accounts.values_list("email", flat=True)])
    place_on_keys(community, Hold.Kind.ERASED, [key, *map(community.hasher("address"), addresses)])
    ratings = community.feedback.filter(account__in=accounts).count()
    erase(community, accounts, Consent.Action.ERASED, Basis.RATEE)
    EarlierVersion.objects.filter(community=community, member_key=key).delete()
    signals.audited.send(Community, actor=actor, action="Erased a member", community=community.slug)
    return ratings


@transaction.atomic
def erase_rater(community: Community, member_id: str, actor: Any = None) -> int:
    """Remove the rater and the comment from every rating that this member gave, and return their number."""
    state = CommunityState.lock(community.pk)
    key = community.hasher()(member_id)
    given = community.feedback.filter(rater_key=key)
    ratings = dict(given.values_list("pk", "account_id"))
    versions = EarlierVersion.objects.filter(
        Q(rater_key=key) | Q(feedback_id__among=ratings), community=community
    )
    fields = "external_id", "time", "comment"
    erased = [
        *given.values_list("account__key", *fields),
        *versions.values_list(Coalesce("account__key", "member_key"), *fields),
    ]
    texts = {text for rating in erased for text in fingerprints(*rating)}
    place_on_keys(community, Hold.Kind.ANONYMOUS, [key, *map(community.hasher("rating"), texts)])
    given.update(comment="")
    # A rating of oneself keeps its rater, or it would begin to count.
    given.exclude(account__key=key).update(rater_key=None)
    versions.update(comment="")
    versions.exclude(account__key=key).exclude(member_key=key).update(rater_key=None)
    # Set-aside records keep no rater, so any of their comments may be this one's.
    community.set_aside.filter(content__contains='"comment"').update(content="")
    touch(state, rewritten=set(ratings.values()))
    state.advance(everything=True)
    signals.erased.send(Community, community_id=community.pk, ratee_ids=set())
    signals.audited.send(Community, actor=actor, action="Erased a rater", community=community.slug)
    return len(ratings)
