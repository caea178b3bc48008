"""Storing and checking holds: pauses, withdrawals and other decisions that outlive an erased account."""

from collections.abc import Collection, Iterable

from django.db.models import Q, QuerySet

from communities.consent.portal_withdrawals import barred_addresses
from communities.feedback.records import Member
from communities.models import Account, Community, Hold, Ratee

Kind = Hold.Kind


class Holds:
    """Checks a batch of members against stored decisions (holds), such as pauses and withdrawals of consent.

    A pause or a withdrawal applies to the member id that it was made for, and to any other member id with the
    same e-mail address.
    """

    def __init__(self, community: Community, members: Collection[Member]) -> None:
        self.member_key = community.hasher()
        self._address_key = community.hasher("address")
        addresses = (name for each in members for name in (each.email, each.id) if "@" in name)
        self._withdrawn_everywhere = barred_addresses(community, addresses)
        holds = Hold.objects.filter(community=community)
        self._held: dict[tuple[int, str], set[int]] = {}
        if holds.exists():
            keys = [
                key for each in members for key in (self.member_key(each.id), self._address_key(each.email))
            ]
            for key, kind, under in holds.filter(key__among=keys).values_list("key", "kind", "address_key"):
                self._held.setdefault((key, kind), set()).add(under)

    def disowned(self, member: Member) -> bool:
        under = self._on_id(member, Kind.DISOWNED)
        return bool(under) and self._address_key(member.email) in under

    def paused(self, member: Member) -> bool:
        return self._covers(member, Kind.PAUSED)

    def barred(self, member: Member) -> bool:
        """Return whether the portal must not store this member or their ratings.

        That is so if the person has withdrawn their consent, or an admin has erased them. It overrides any
        consent that the community or an imported file states.
        """
        if not self._withdrawn_everywhere.isdisjoint((member.email, member.id)) and not self.disowned(member):
            return True
        return bool(self._held) and (
            self._covers(member, Kind.WITHDRAWN)
            or self._covers(member, Kind.ERASED)
            or bool(self._on_id(member, Kind.REFUSED))
            or self.disowned(Member(member.id, True, email=member.id))  # Its id is the disowner's address.
        )

    def _on_id(self, member: Member, kind: Kind) -> set[int]:
        return self._held.get((self.member_key(member.id), kind), set()) if self._held else set()

    def _covers(self, member: Member, kind: Kind) -> bool:
        on_address = bool(self._held) and (self._address_key(member.email), kind) in self._held
        return bool(self._on_id(member, kind)) or (on_address and not self.disowned(member))


def place(ratee: Ratee, community: Community, kind: Kind) -> None:
    """Store a ratee's decision, such as a pause or a withdrawal, for their member ids in a community.

    It is also stored for their e-mail addresses, so that the community cannot evade it with a new member id.
    """
    address_key = community.hasher("address")
    held = {key: key for key in map(address_key, ratee.addresses.values_list("email", flat=True))}
    for key, email in ratee.accounts.filter(community=community).values_list("key", "email"):
        held[key] = address_key(email)
    Hold.objects.bulk_create(
        (
            Hold(community=community, key=key, kind=kind, ratee=ratee, address_key=under)
            for key, under in held.items()
        ),
        ignore_conflicts=True,
    )


def place_under_address(
    community: Community, kind: Kind, address_key: int, member_keys: Iterable[int]
) -> None:
    """Store a decision, such as a withdrawal, for the hashes of one e-mail address and some member ids.

    Whoever verifies that address may cancel the decision.
    """
    holds = [
        Hold(community=community, key=key, kind=kind, address_key=address_key)
        for key in (address_key, *member_keys)
    ]
    Hold.objects.bulk_create(holds, ignore_conflicts=True)


def place_disowned(ratee: Ratee, community: Community, keys: Collection[int]) -> None:
    """Record that the ratee says some accounts are not theirs. `keys` are the hashes of the member ids.

    The community then cannot attach those accounts to any of the ratee's e-mail addresses.
    """
    addresses = list(map(community.hasher("address"), ratee.addresses.values_list("email", flat=True)))
    Hold.objects.bulk_create(
        (
            Hold(community=community, key=key, kind=Kind.DISOWNED, ratee=ratee, address_key=under)
            for key in keys
            for under in addresses
        ),
        ignore_conflicts=True,
    )


def place_on_keys(community: Community, kind: Kind, keys: Iterable[int]) -> None:
    """Store a refusal from the members feed, or an admin's erasure, for each of these hashed ids.

    No ratee can cancel such a hold.
    """
    holds = [Hold(community=community, key=key, kind=kind) for key in keys]
    Hold.objects.bulk_create(holds, ignore_conflicts=True)


def lift_refusals(community: Community, keys: Iterable[int]) -> None:
    community.holds.filter(kind=Kind.REFUSED, key__among=keys).delete()


def holds_of(ratee: Ratee, community: Community, kind: Kind) -> QuerySet[Hold]:
    """Select the stored decisions (holds) of one kind, such as pauses, that the ratee may cancel.

    Those are the ones that they made, and any on one of their accounts or e-mail addresses in the community.
    """
    members = Account.objects.filter(ratee=ratee, community=community).values("key")
    addresses = map(community.hasher("address"), ratee.addresses.values_list("email", flat=True))
    theirs = Q(ratee=ratee) | Q(key__in=members) | Q(address_key__in=list(addresses))
    return Hold.objects.filter(theirs, community=community, kind=kind)


def decided_by(ratee: Ratee, communities: Iterable[Community]) -> QuerySet[Hold]:
    """Select the ratee's stored decisions (holds), such as pauses and withdrawals.

    This includes those made under their e-mail addresses before they signed up.
    """
    emails = list(ratee.addresses.values_list("email", flat=True))
    hashes = [key for community in communities for key in map(community.hasher("address"), emails)]
    return Hold.objects.filter(Q(ratee=ratee) | Q(address_key__in=hashes))


def withdrawn_from(ratee: Ratee, communities: Iterable[Community]) -> set[int]:
    """The ids of the communities that this ratee has withdrawn from."""
    holds = decided_by(ratee, communities).filter(kind=Kind.WITHDRAWN)
    return set(holds.values_list("community_id", flat=True))
