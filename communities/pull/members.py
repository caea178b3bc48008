"""Acting on a community's members feed."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from communities.consent.accounts import admit, erase
from communities.consent.holds import lift_refusals, place_refusals
from communities.db.batches import batched
from communities.feedback.ingest import Tally
from communities.feedback.records import BadRecord, Member, member_id, parse_member, readable_id
from communities.feedback.set_aside import Unusable, keep_aside
from communities.models import Account, Community, Consent, Feedback, SetAside
from communities.models.people import Basis


@dataclass
class MemberChanges:
    """The latest item for each member in a part of the members feed, and the ids that refused in it."""

    latest: dict[str, Member | BadRecord] = field(default_factory=dict)
    refused: set[str] = field(default_factory=set)

    def add(self, items: Iterable[object], *, replay: bool = False) -> "MemberChanges":
        """Add a page. In a `replay` from the start, a later consent cancels a refusal that was acted on."""
        for item in items:
            try:
                member = parse_member(item)
            except BadRecord as error:
                self.latest[member_id(readable_id(item) or "")] = error.with_traceback(None)
                continue
            self.latest[member.id] = member
            if not member.consent:
                self.refused.add(member.id)
            elif replay:
                self.refused.discard(member.id)
        return self

    def parts(self) -> Iterable["MemberChanges"]:
        for ids in batched(self.latest):
            yield MemberChanges({id_: self.latest[id_] for id_ in ids}, self.refused.intersection(ids))

    def store(self, community: Community) -> Tally:
        key = community.hasher()
        tally = end_consent(community, community.accounts.filter(member_id__among=self.refused))
        place_refusals(community, map(key, self.refused))
        consenting = [each for each in self.latest.values() if isinstance(each, Member) and each.consent]
        lift_refusals(community, (key(each.id) for each in consenting))
        admit(community, consenting, Basis.PARTNER)

        # A member whose item is unusable may not consent, so it is set aside under a hash of their id.
        references = {f"member {key(id_):x}": each for id_, each in self.latest.items()}
        SetAside.objects.filter(community=community, reference__among=references).delete()
        unusable = [
            Unusable(reference, _("%s (in the members feed)") % each)
            for reference, each in references.items()
            if isinstance(each, BadRecord)
        ]
        keep_aside(community, unusable, {})
        tally.set_aside = len(unusable)
        return tally


def end_consent(community: Community, accounts: QuerySet[Account]) -> Tally:
    removed = Feedback.objects.filter(account__in=accounts).count()
    place_refusals(community, accounts.values_list("key", flat=True))
    erase(community, accounts, Consent.Action.ENDED, Basis.PARTNER)
    return Tally(removed=removed)
