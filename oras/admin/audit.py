"""The admin page of the audit log."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from oras.models import AuditEntry


@admin.register(AuditEntry)
class AuditEntryAdmin(admin.ModelAdmin):
    """The admin's read-only list of audit log entries. Nobody can add, change or delete one."""

    list_display = ["at", "who", "action", "community", "subject"]
    list_display_links = None
    list_filter = ["at", "by_command"]
    list_select_related = ["actor", "subject"]
    search_fields = ["action", "community", "actor__username", "subject__username"]

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_change_permission = has_delete_permission = has_add_permission

    @admin.display(description=_("who"))
    def who(self, entry: AuditEntry) -> Any:
        return entry.actor or (_("A command") if entry.by_command else _("A deleted user"))
