"""Matching a community's members against the decisions that ratees have made themselves."""

from collections.abc import Iterable

from communities.bulk import among
from communities.models import Community, Hold
from communities.records import Member


class Holds:
    """What ratees have decided about some members. A pause or withdrawal covers an id and an address."""

    def __init__(self, community: Community, members: Iterable[Member] = ()) -> None:
        self.member_key = community.hasher()
        self.address_key = community.hasher("address")
        self._pair_key = community.hasher("disowned")
        holds = Hold.objects.filter(community=community)
        self._held: set[tuple[int, str]] = set()
        if holds.exists():
            keys = [key for member in members for key in (*self._keys(member), self.disowned_key(member))]
            self._held = set(holds.filter(key__in=among(keys)).values_list("key", "kind"))

    def disowned_key(self, member: Member) -> int:
        return self._pair_key(f"{member.email}\n{member.id}")

    def disowned(self, member: Member) -> bool:
        return bool(self._held) and (self.disowned_key(member), Hold.Kind.DISOWNED) in self._held

    def paused(self, member: Member) -> bool:
        return self._covers(member, Hold.Kind.PAUSED)

    def withdrawn(self, member: Member) -> bool:
        return self._covers(member, Hold.Kind.WITHDRAWN)

    def _keys(self, member: Member) -> tuple[int, int]:
        return self.member_key(member.id), self.address_key(member.email)

    def _covers(self, member: Member, kind: Hold.Kind) -> bool:
        if not self._held:
            return False
        by_id, by_address = self._keys(member)
        return (by_id, kind) in self._held or ((by_address, kind) in self._held and not self.disowned(member))
