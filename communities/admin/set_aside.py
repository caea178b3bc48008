from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from communities.admin.audited import AuditedAdmin
from communities.models import SetAside


@admin.register(SetAside)
class SetAsideAdmin(AuditedAdmin):
    list_display = ["reference", "community", "reason", "at"]
    list_filter = ["community"]
    list_select_related = ["community"]
    fields = ["community", "reference", "reason", "content", "at"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
