from oras.models.audit import AuditEntry
from oras.models.mail import CommunityWatch, Notification, QueuedMail
from oras.models.settings import PortalSettings
from oras.models.sites import Delivery, IdTokenKey, Site, SiteGrant
from oras.models.users import ApiKey, User

__all__ = [
    "ApiKey",
    "AuditEntry",
    "CommunityWatch",
    "Delivery",
    "IdTokenKey",
    "Notification",
    "PortalSettings",
    "QueuedMail",
    "Site",
    "SiteGrant",
    "User",
]
