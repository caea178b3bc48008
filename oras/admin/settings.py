from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from communities.admin.audited import AuditedAdmin
from oras.models import PortalSettings


@admin.register(PortalSettings)
class PortalSettingsAdmin(AuditedAdmin):
    fieldsets = [
        (None, {"fields": ["registration_open", "look_ups_need", "two_factor_required"]}),
        (_("Mail"), {"fields": ["unsolicited_mail_per_day"]}),
        (_("Pages linked in the footer"), {"fields": ["terms", "privacy_notice", "contact"]}),
    ]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_queryset(self, request: HttpRequest) -> Any:
        PortalSettings.objects.get_or_create(pk=1)
        return super().get_queryset(request)
