"""The admin pages of users, API keys, the portal's settings, suggested communities and the audit log."""

from allauth.idp.oidc.admin import Client, Token
from django.contrib import admin

from oras.admin import audit, settings, suggestions, users

__all__ = ["audit", "settings", "suggestions", "users"]

admin.site.unregister([Client, Token])  # Sites have pages of their own, which keep their rules.
