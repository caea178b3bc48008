"""Finding the members whose public profile or connected sites the undo of an import would affect."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from django.db.models import Count, Exists, OuterRef, Q
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from aggregation.models import PublicProfile
from communities.models import Community, EarlierVersion, Feedback
from communities.models.people import Basis


@dataclass(frozen=True)
class AffectedMember:
    """A member whose public profile or connected sites would change if an import were undone.

    The community's managers see this, so it has the community's own id for the member, and names neither the
    profile's handle nor the sites.
    """

    member: str
    profile: bool
    sites: int
    loses_account: bool
    """Whether all the member's ratings came from this import, so that undoing it may close their account."""

    def __str__(self) -> str:
        shown = [_("a public profile")] * self.profile
        if self.sites:
            shown.append(ngettext("%d connected site", "%d connected sites", self.sites) % self.sites)
        words = (
            _(
                "%(member)s has %(shown)s, and may be left without ratings. Their account is then closed. "
                "A profile or site that was set up with it shows nothing until they share again, and any "
                "other says that an account is gone."
            )
            if self.loses_account
            else _("%(member)s has %(shown)s, where the result may change.")
        )
        return words % {"member": self.member, "shown": _(" and ").join(shown)}


def affected_members(community: Community, import_ids: Collection[int]) -> dict[int, list[AffectedMember]]:
    """Map each import's id to the members whose public profile or connected sites its undo would affect.

    A member is affected if the import wrote some of their ratings, or their e-mail address.
    """
    published = PublicProfile.objects.filter(ratee=OuterRef("ratee")).exclude(published_at=None)
    accounts = community.accounts.filter(ratee__user__isnull=False, pending=None).annotate(
        profile=Exists(published), sites=Count("ratee__user__site_grants")
    )
    showing = {account.pk: account for account in accounts.filter(Q(profile=True) | Q(sites__gt=0))}
    written = Feedback.objects.filter(account__pk__among=showing).values_list("account", "imported_by")
    sources = set(written.distinct())
    replaced = EarlierVersion.objects.filter(account__pk__among=showing).values_list("account", "replaced_by")
    restorable = set(replaced.distinct())
    added = sources - restorable
    given = community.imports.filter(pk__in=import_ids).values_list("pk", "addressed")
    addressed = {(account_id, pk) for pk, account_ids in given for account_id in showing.keys() & account_ids}
    number_of_sources = Counter(account_id for account_id, _import in sources)
    affected = defaultdict[int, list[AffectedMember]](list)
    for account_id, import_id in sources | restorable | addressed:
        if import_id and import_id in import_ids:
            account = showing[account_id]
            only_source = number_of_sources[account_id] == 1 and (account_id, import_id) in added
            emptied = only_source and account.basis == Basis.FILE
            affected[import_id].append(
                AffectedMember(account.member_id, account.profile, account.sites, emptied)
            )
    return {pk: sorted(affected[pk], key=lambda each: each.member) for pk in import_ids}
