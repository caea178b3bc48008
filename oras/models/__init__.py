from oras.models.users import ApiKey, PortalSettings, User

__all__ = ["ApiKey", "PortalSettings", "User"]
