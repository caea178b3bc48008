"""The base of every admin page, which writes what is done there to the audit log."""

import json
from collections.abc import Iterable
from typing import Any

from django.contrib import admin
from django.contrib.admin.models import LogEntry
from django.contrib.auth import get_user_model
from django.http import HttpRequest
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from communities import signals
from communities.models import Community


class AuditedAdmin(admin.ModelAdmin):
    """A ModelAdmin that writes additions, changes and deletions to the audit log.

    A custom action on the list page must call `audit_each` itself.
    """

    def audit_each(self, request: HttpRequest, rows: Iterable[Any], action: Any) -> None:
        """Record in the audit log that the request's user did `action` to each of these model instances.

        An entry names only the instance's model, since the instance's own text may name a person.
        """
        for row in rows:
            community = row if isinstance(row, Community) else getattr(row, "community", None)
            signals.audited.send(
                type(row),
                actor=request.user,
                action=f"{capfirst(row._meta.verbose_name)}: {action}",
                community=community and community.slug,
                subject=row if isinstance(row, get_user_model()) else getattr(row, "user", None),
            )

    def log_addition(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        self.audit_each(request, [obj], _in_words(message))
        return super().log_addition(request, obj, message)

    def log_change(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        self.audit_each(request, [obj], _in_words(message))
        return super().log_change(request, obj, message)

    def log_deletions(self, request: HttpRequest, queryset: Any) -> Any:
        if self.model is not Community:  # `remove_community` writes an entry of its own.
            self.audit_each(request, queryset, _("Deleted."))
        return super().log_deletions(request, queryset)


def _in_words(message: Any) -> str:
    """Turn Django's description of an admin edit, which may be a list of changed fields, into a sentence."""
    return (
        LogEntry(change_message=json.dumps(message)).get_change_message()
        if isinstance(message, list)
        else message
    )
