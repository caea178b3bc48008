"""Acting on a community's members feed."""

from collections.abc import Sequence

from django.db.models import QuerySet

from communities.ingest import Tally
from communities.membership import admit, erase
from communities.models import Account, Community, Consent, Feedback, SetAside
from communities.models.people import Basis
from communities.records import BadRecord, Member, member_id, parse_member, readable_id
from communities.set_aside import Unusable, keep_aside


def store_members(community: Community, items: Sequence[object], *, replay: bool) -> Tally:
    """`replay` means that the feed is being read again, so a refusal since taken back is old news."""
    key = community.hasher()

    def reference(id_: str) -> str:
        """Nothing shows that an unusable member consents, so a hash stands in for their id."""
        return f"member {key(member_id(id_)):x}"

    latest: dict[str, Member] = {}
    refused: set[str] = set()
    unusable: dict[str, Unusable] = {}
    for item in items:
        try:
            member = parse_member(item)
        except BadRecord as error:
            name = reference(readable_id(item) or "")
            unusable[name] = Unusable(name, f"{error} (in the members feed)")
            continue
        latest[member.id] = member
        if not member.consent:
            refused.add(member.id)
        elif replay:
            refused.discard(member.id)

    tally = end_consent(community, Account.objects.filter(community=community, member_id__in=refused))
    admit(community, (member for member in latest.values() if member.consent), Basis.PARTNER)
    SetAside.objects.filter(community=community, reference__in=[*map(reference, latest)]).delete()
    keep_aside(community, unusable.values(), {})
    tally.set_aside = len(unusable)
    return tally


def end_consent(community: Community, accounts: QuerySet[Account]) -> Tally:
    removed = Feedback.objects.filter(account__in=accounts).count()
    erase(community, accounts, Consent.Action.ENDED, Basis.PARTNER)
    return Tally(removed=removed)
