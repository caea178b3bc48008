"""Matching a community's members against the decisions that are remembered about them."""

from collections.abc import Iterable

from communities.feedback.records import Member
from communities.models import Community, Hold


class Holds:
    """The holds on some members. A pause or a withdrawal covers a member id, and an address under any id."""

    def __init__(self, community: Community, members: Iterable[Member]) -> None:
        self.member_key = community.hasher()
        self._address_key = community.hasher("address")
        holds = Hold.objects.filter(community=community)
        self._held: dict[tuple[int, str], set[int]] = {}
        if holds.exists():
            keys = [
                key for each in members for key in (self.member_key(each.id), self._address_key(each.email))
            ]
            for key, kind, under in holds.filter(key__among=keys).values_list("key", "kind", "address_key"):
                self._held.setdefault((key, kind), set()).add(under)

    def disowned(self, member: Member) -> bool:
        under = self._on_id(member, Hold.Kind.DISOWNED)
        return bool(under) and self._address_key(member.email) in under

    def paused(self, member: Member) -> bool:
        return self._covers(member, Hold.Kind.PAUSED)

    def withdrawn(self, member: Member) -> bool:
        return self._covers(member, Hold.Kind.WITHDRAWN)

    def refused(self, member: Member) -> bool:
        return bool(self._on_id(member, Hold.Kind.REFUSED))

    def _on_id(self, member: Member, kind: Hold.Kind) -> set[int]:
        return self._held.get((self.member_key(member.id), kind), set()) if self._held else set()

    def _covers(self, member: Member, kind: Hold.Kind) -> bool:
        on_address = bool(self._held) and (self._address_key(member.email), kind) in self._held
        return bool(self._on_id(member, kind)) or (on_address and not self.disowned(member))
