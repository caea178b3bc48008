"""Opening, updating and erasing accounts according to a community's feed of members and their consent."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from communities.consent.accounts import admit, erase
from communities.consent.holds import lift_refusals, place_on_keys
from communities.db.batches import batched
from communities.feedback.ingest import Tally
from communities.feedback.records import BadRecord, Member, leniently, member_id, parse_member, readable_id
from communities.feedback.set_aside import Unusable, keep_aside
from communities.models import Account, Community, Consent, Feedback, Hold, SetAside
from communities.models.people import Basis


@dataclass
class MemberChanges:
    """The changes read from a community's members feed, collected before they are stored.

    `latest` has each member's last item. `refused` has the ids of the members who refused consent.
    """

    latest: dict[str, Member | BadRecord] = field(default_factory=dict)
    refused: set[str] = field(default_factory=set)
    faults: dict[str, list[BadRecord]] = field(default_factory=dict)
    """The optional fields that were dropped from a member's latest item."""

    def add(self, items: Iterable[object], *, replay: bool = False) -> "MemberChanges":
        """Add the items of one page of the members feed to the collected changes.

        `replay` means that the feed is being read again from its start. A later consent then cancels an
        earlier refusal, since that refusal was acted on when it first arrived.
        """
        for item in items:
            try:
                member, faults = leniently(parse_member, item)
            except BadRecord as error:
                self.latest[member_id(readable_id(item) or "")] = error.with_traceback(None)
                continue
            self.latest[member.id] = member
            if faults or member.id in self.faults:
                self.faults[member.id] = faults
            if not member.consent:
                self.refused.add(member.id)
            elif replay:
                self.refused.discard(member.id)
        return self

    def parts(self) -> Iterable["MemberChanges"]:
        for ids in batched(self.latest):
            yield MemberChanges(
                {id_: self.latest[id_] for id_ in ids}, self.refused.intersection(ids), self.faults
            )

    def store(self, community: Community) -> Tally:
        key = community.hasher()
        tally = end_consent(community, community.accounts.filter(member_id__among=self.refused))
        place_on_keys(community, Hold.Kind.REFUSED, map(key, self.refused))
        consenting = [each for each in self.latest.values() if isinstance(each, Member) and each.consent]
        lift_refusals(community, (key(each.id) for each in consenting))
        self._keep_stored_addresses(community, consenting)
        admit(community, consenting, Basis.PARTNER)

        # A member whose item is unusable may not consent, so it is set aside under a hash of their id.
        references = {f"member {key(id_):x}": each for id_, each in self.latest.items()}
        SetAside.objects.filter(community=community, reference__among=references).delete()
        unusable = [
            Unusable(reference, _("%s (in the members feed)") % each)
            for reference, each in references.items()
            if isinstance(each, BadRecord)
        ]
        notes = [
            Unusable(reference, _("%s (in the members feed). The member is kept without it.") % faults[0])
            for reference, each in references.items()
            if isinstance(each, Member) and (faults := self.faults.get(each.id))
        ]
        keep_aside(community, [*unusable, *notes], {})
        tally.set_aside = len(unusable)
        return tally

    def _keep_stored_addresses(self, community: Community, members: Iterable[Member]) -> None:
        """Replace each malformed e-mail address from the feed with the one stored on that member's account.

        The address decides who owns the account, so losing it could change the owner.
        """
        malformed = {
            member.id: member
            for member in members
            if any(fault.field == "email" for fault in self.faults.get(member.id, ()))
        }
        for id_, email in community.accounts.filter(member_id__among=malformed).values_list(
            "member_id", "email"
        ):
            malformed[id_].email = email


def end_consent(community: Community, accounts: QuerySet[Account]) -> Tally:
    removed = Feedback.objects.filter(account__in=accounts).count()
    place_on_keys(community, Hold.Kind.REFUSED, accounts.values_list("key", flat=True))
    erase(community, accounts, Consent.Action.ENDED, Basis.PARTNER)
    return Tally(removed=removed)
