"""Opening hidden accounts for a file's members, who are then invited by e-mail to consent.

A member without an e-mail address gets no account.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence, Set

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from communities.consent.accounts import erase
from communities.consent.invitations import invite, readdress
from communities.feedback.batch import account_ids
from communities.feedback.records import Member, Retraction
from communities.files import FeedbackFile, FileRow
from communities.imports.accounts import RateeAccounts
from communities.models import Account, Consent, Import
from communities.models.invitations import INVITATION_PERIOD
from communities.models.people import Basis, invited_accounts


class InvitedAccounts(RateeAccounts):
    """Opens hidden accounts for a file's members, each with an invitation to consent.

    The invitation goes to the member's e-mail address in this file, even if an earlier file gave another. If
    the first batch of rows about a member gives two addresses, the member is not invited. A different address
    in a later batch only causes a note in the report.
    """

    def __init__(self, current: Import, file: FeedbackFile, replaced: Collection[int]) -> None:
        super().__init__(current, file, replaced)
        columns = Import.objects.filter(pk__in=replaced, invited=True).values_list("columns", flat=True)
        self._misread = any(each.get("ratee_email") != file.mapping.get("ratee_email") for each in columns)
        """Whether an import that this one replaces took the addresses from another column."""
        self._addresses: dict[str, str] = {}
        self._unaddressed: set[str] = set()
        self._rows_hidden = self._rows_shared = self._readdressed = 0

    def open(self, ratees: Set[str], rows: Sequence[FileRow]) -> None:
        community = self._community
        for id_, address in self._stated(rows).items():
            if self._addresses.setdefault(id_, address) != address:
                self._conflicts.add(id_)
        members = [self._member(id_, self._addresses) for id_ in ratees]
        if self._misread:
            lacking = [member.id for member in members if not member.email]
            wrong = invited_accounts(community).filter(member_id__among=lacking)
            erase(community, wrong, Consent.Action.ENDED, Basis.INVITED)
        erase(community, self._accepted_by_others(members), Consent.Action.ENDED, Basis.INVITED)
        self._readdressed += readdress(community, [each for each in members if each.id in self._addresses])

        known = account_ids(community, ratees)
        waiting = invited_accounts(community).filter(member_id__among=known)
        invited = set(waiting.values_list("member_id", flat=True))
        new = [member for member in members if member.id not in known]
        opened = invite(community, [member for member in new if member.email])
        unaddressed = [member.id for member in new if not member.email]
        self._unaddressed.update(unaddressed)
        ratings = Counter(
            row.record.ratee for row in rows if type(row.record) is not Retraction and not row.left_out
        )
        self.rows_without_address += sum(ratings[id_] for id_ in unaddressed)
        self._rows_hidden += sum(ratings[id_] for id_ in (*invited, *opened))
        self._rows_shared += sum(ratings[id_] for id_ in known.keys() - invited)

    def _accepted_by_others(self, members: Sequence[Member]) -> QuerySet[Account]:
        """Select the accounts whose invitation went to a wrong address, and was accepted there.

        The manager shows that it was wrong by undoing the import, or by reading another column, and then
        giving an address that the account's user does not have.
        """
        stated = {member.id: member.email for member in members if member.email}
        accepted = self._community.accounts.filter(member_id__among=stated, basis=Basis.ACCEPTED)
        suspect = accepted if self._misread else accepted.filter(feedback=None)
        owned = set(suspect.values_list("member_id", "ratee__addresses__email"))
        wrong = {id_ for id_, _address in owned if (id_, stated[id_]) not in owned}
        return accepted.filter(member_id__among=wrong)

    def notes(self) -> Iterator[str]:
        if self._rows_hidden:
            yield _(
                "Rows that stay hidden until their member accepts an invitation: %(count)s. They are erased "
                "if the invitation is not sent within %(days)s days."
            ) % {"count": f"{self._rows_hidden:,}", "days": INVITATION_PERIOD.days}
        if self._rows_shared:
            yield _(
                "Rows about members who already share their ratings: %(count)s. They need no invitation, and "
                "count at once."
            ) % {"count": f"{self._rows_shared:,}"}
        if self.rows_without_address:
            note = _(
                "Rows without an e-mail address: %(count)s. They cannot be invited, so none is stored."
            ) % {"count": f"{self.rows_without_address:,}"}
            if not self._has_addresses:
                note += " " + _("Import the file again, and say which column has the addresses.")
            elif not self._unaddressed.isdisjoint(self._addresses):
                note += " " + _("Later rows gave an address for some. Import the file again to add those.")
            yield note
        if self._conflicts:
            yield _(
                "Members with more than one address in the file: %(count)s, such as %(member)s. Correct the "
                "file, and import it again before you send the invitations."
            ) % {"count": f"{len(self._conflicts):,}", "member": repr(min(self._conflicts))}
        if self._readdressed:
            yield _(
                "Invited members whose address has changed: %(count)s. Their invitations have to be sent to "
                "the new address. An undo does not bring the old one back."
            ) % {"count": f"{self._readdressed:,}"}
