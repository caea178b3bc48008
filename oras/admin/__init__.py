"""The admin pages of users, API keys, the portal's settings and the audit log."""

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from oras.admin import audit, settings, users

__all__ = ["audit", "settings", "users"]

admin.site.site_header = admin.site.site_title = _("ORAS administration")
