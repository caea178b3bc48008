from communities.models.community import Community, DealSize
from communities.models.consent import Consent, Hold, PortalWithdrawal, RemovedCommunity
from communities.models.feedback import Feedback, SetAside
from communities.models.imports import EarlierVersion, Import, UnchangedRows
from communities.models.invitations import Invitation
from communities.models.lookup_tables import LookupTable, Outcome
from communities.models.new_accounts import PendingAccount, UnannouncedAccount
from communities.models.people import Account, Address, Ratee
from communities.models.state import CommunityState, Lease
from communities.models.upload import Upload, UploadChunk

__all__ = [
    "Account",
    "Address",
    "Community",
    "CommunityState",
    "Consent",
    "DealSize",
    "EarlierVersion",
    "Feedback",
    "Hold",
    "Import",
    "Invitation",
    "Lease",
    "LookupTable",
    "Outcome",
    "PendingAccount",
    "PortalWithdrawal",
    "Ratee",
    "RemovedCommunity",
    "SetAside",
    "UnannouncedAccount",
    "UnchangedRows",
    "Upload",
    "UploadChunk",
]
