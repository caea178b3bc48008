"""Opening accounts for a file's ratees, and storing the e-mail addresses by which they can claim them."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence, Set

from django.db.models import F
from django.utils.translation import gettext as _

from communities.consent.accounts import admit, take_away
from communities.consent.ratees import assign_ratees, forget_unused
from communities.feedback.batch import account_ids
from communities.feedback.records import Member, is_address
from communities.files import FeedbackFile, FileRow
from communities.models import Account, Community, Consent, Import
from communities.models.people import Basis, invited_accounts


class RateeAccounts(ABC):
    """The base class for opening accounts for the members who are rated in an imported file.

    `replaced` has the ids of earlier imports of the same file, which the current import supersedes.
    """

    def __init__(self, current: Import, file: FeedbackFile, replaced: Collection[int]) -> None:
        self._import, self._community = current, current.community
        self._ids_may_be_addresses = not file.ratees_are_handles
        self._has_addresses = "ratee_email" in file.mapping
        self._conflicts: set[str] = set()
        self.rows_without_address = 0
        """How many rows were not stored, because their members could not be invited."""

    @abstractmethod
    def open(self, ratees: Set[str], rows: Sequence[FileRow]) -> None:
        """Open an account for each of `ratees` who has none. The caller has locked the community."""

    @abstractmethod
    def notes(self) -> Iterator[str]: ...

    def finish(self) -> None:  # noqa: B027
        """Do any work on accounts that must wait for the file's last row.

        This is called only if the import replaces an earlier import of the same file.
        """

    def _member(self, id_: str, stated: Mapping[str, str]) -> Member:
        own = id_ if self._ids_may_be_addresses and is_address(id_) else ""
        return Member(id_, True, stated.get(id_) or own)

    def _stated(self, rows: Sequence[FileRow]) -> dict[str, str]:
        """Map member ids to their e-mail addresses in these rows, omitting members who have several."""
        stated: dict[str, str] = {}
        for row in rows if self._has_addresses else ():
            member, address = row.record.ratee, row.ratee_email
            if member and address and not row.left_out and stated.setdefault(member, address) != address:
                self._conflicts.add(member)
        return {member: address for member, address in stated.items() if member not in self._conflicts}


class AttestedAccounts(RateeAccounts):
    """Opens accounts for a file's members when the person importing it states that they consent.

    Look-ups find those accounts at once. The file's e-mail address is stored on an account that has none. An
    existing address is changed only if a `replaced` import of the same file read it from another column.
    """

    def __init__(self, current: Import, file: FeedbackFile, replaced: Collection[int]) -> None:
        super().__init__(current, file, replaced)
        self._unclaimable: set[str] = set()
        self._invited: set[str] = set()
        self._misread = _addressed_only_by(self._community, replaced) if self._has_addresses else set()
        self._corrected: set[str] = set()

    def open(self, ratees: Set[str], rows: Sequence[FileRow]) -> None:
        stated = self._stated(rows)
        self._fill_in(stated)
        known = account_ids(self._community, ratees)
        members = [self._member(id_, stated) for id_ in ratees - known.keys()]
        admit(self._community, members, Basis.FILE)
        self._unclaimable.update(member.id for member in members if not member.email)
        self._unclaimable.difference_update(stated)
        if (invited := invited_accounts(self._community)).exists():
            self._invited.update(invited.filter(member_id__among=known).values_list("member_id", flat=True))
        if stated:
            self._journal(stated)

    def finish(self) -> None:
        """Remove the e-mail addresses that only a replaced import of this file gave, and this import did not.

        They were read from the wrong column. Lock the community first.
        """
        self._corrected.update(_take_back(self._community, self._misread.difference(self._import.addressed)))

    def notes(self) -> Iterator[str]:
        if self._corrected:
            yield _(
                "Members whose address was read from another column before, and is now replaced or removed: "
                "%(count)s. An undo does not bring those addresses back."
            ) % {"count": f"{len(self._corrected):,}"}
        if self._conflicts:
            yield _(
                "Members with more than one address, in the file or on their account: %(count)s, such as "
                "%(member)s. A file changes no address. To replace one, undo the import that gave it."
            ) % {"count": f"{len(self._conflicts):,}", "member": repr(min(self._conflicts))}
        if self._unclaimable and not self._community.adapter:
            yield _(
                "New members without an e-mail address: %(count)s. They cannot claim their accounts. To let "
                "them, import the file again with --columns ratee=COLUMN,ratee_email=COLUMN."
            ) % {"count": f"{len(self._unclaimable):,}"}
        if self._invited:
            yield _(
                "Members with an open invitation: %(count)s. All their ratings stay hidden, and are erased "
                "unless they accept. To attest their consent instead, undo the imports that have their "
                "ratings, and then import again."
            ) % {"count": f"{len(self._invited):,}"}

    def _fill_in(self, stated: dict[str, str]) -> None:
        """Store the file's e-mail addresses on those accounts that an import opened and that have no address.

        Any other account is left alone, since the community's feed or the ratee keeps it up to date.
        """
        accounts = self._community.accounts.filter(member_id__among=stated, basis=Basis.FILE)
        if self._misread:
            found = accounts.values_list("pk", "member_id", "email")
            wrong = {pk for pk, member, address in found if address != stated[member]} & self._misread
            self._corrected.update(_take_back(self._community, wrong.difference(self._import.addressed)))
        stored = dict(accounts.values_list("member_id", "email"))
        self._conflicts.update(
            member for member, address in stored.items() if address not in ("", stated[member])
        )
        if lacking := [
            Member(member, True, stated[member]) for member, address in stored.items() if not address
        ]:
            admit(self._community, lacking, Basis.FILE, update=True)

    def _journal(self, stated: dict[str, str]) -> None:
        attested = self._community.accounts.filter(member_id__among=stated).exclude(basis=Basis.INVITED)
        accounts = attested.values_list("pk", "member_id", "email")
        given = {pk for pk, member, address in accounts if address == stated[member]}
        if not given.issubset(self._import.addressed):
            self._import.addressed = sorted(given.union(self._import.addressed))
            Import.objects.filter(pk=self._import.pk).update(addressed=self._import.addressed)


def take_back_addresses(undone: Import) -> None:
    """Remove from accounts the e-mail addresses that came from the undone import and from no other.

    The caller has locked the community.
    """
    if undone.addressed:
        _take_back(undone.community, _addressed_only_by(undone.community, [undone.pk]))


def _addressed_only_by(community: Community, import_ids: Collection[int]) -> set[int]:
    given = community.imports.exclude(status=Import.Status.UNDONE).values_list("addressed", flat=True)
    if by_these := set[int]().union(*given.filter(pk__in=import_ids)):
        by_these.difference_update(*given.exclude(pk__in=import_ids))
    return by_these


def _take_back(community: Community, account_ids: set[int]) -> list[str]:
    """Remove the e-mail address from these accounts, which detaches them from that address's ratee.

    Returns the member ids of the accounts that lost an address.
    """
    found = community.accounts.filter(pk__among=account_ids, basis=Basis.FILE).exclude(email="")
    if accounts := list(found.exclude(email=F("member_id"))):
        former = {account.pk: account.ratee_id for account in accounts}
        take_away(community, former, Consent.Action.ENDED, Basis.FILE)
        for account in accounts:
            account.email = ""
        assign_ratees(accounts)
        Account.objects.bulk_update(accounts, ["email", "ratee"], batch_size=500)
        forget_unused(set(former.values()))
        # The imports that gave a misread address must not keep the next one from being taken back.
        for each in community.imports.only("addressed"):
            if not former.keys().isdisjoint(each.addressed):
                each.addressed = [pk for pk in each.addressed if pk not in former]
                each.save(update_fields=["addressed"])
    return [account.member_id for account in accounts]
