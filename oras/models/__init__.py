from oras.models.audit import AuditEntry
from oras.models.keys import KeyCheck
from oras.models.mail import CommunityWatch, Notification, QueuedMail, UnsolicitedMail, UnsubscribedAddress
from oras.models.settings import PortalSettings
from oras.models.sites import Delivery, EndedGrant, IdTokenKey, ReplacedSecrets, Site, SiteGrant
from oras.models.suggestions import CommunitySuggestion
from oras.models.users import ApiKey, User

__all__ = [
    "ApiKey",
    "AuditEntry",
    "CommunitySuggestion",
    "CommunityWatch",
    "Delivery",
    "EndedGrant",
    "IdTokenKey",
    "KeyCheck",
    "Notification",
    "PortalSettings",
    "QueuedMail",
    "ReplacedSecrets",
    "Site",
    "SiteGrant",
    "UnsolicitedMail",
    "UnsubscribedAddress",
    "User",
]
