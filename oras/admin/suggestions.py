"""The admin page of the communities that users have asked to be added, with how many asked for each."""

from typing import Any

from django.contrib import admin
from django.db.models import Count, Exists, Min, OuterRef, QuerySet, Subquery
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from communities.admin.audited import AuditedAdmin
from communities.models import Community
from oras.mail.notifications import address_of
from oras.models import CommunitySuggestion
from oras.models.suggestions import suggestion_key


@admin.register(CommunitySuggestion)
class CommunitySuggestionAdmin(AuditedAdmin):
    """The admin's list of suggested communities, with different spellings of a name merged into one row.

    Communities that the portal already has are left out.
    """

    list_display = ["name", "people", "owners"]
    list_display_links = None
    fields = ["name"]

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_change_permission = has_add_permission

    def get_queryset(self, request: HttpRequest) -> QuerySet[CommunitySuggestion]:
        answers = CommunitySuggestion.objects
        added = [suggestion_key(name) for name in Community.objects.values_list("name", flat=True)]
        firsts = answers.exclude(key__in=added).values("key").annotate(first=Min("pk")).values("first")
        alike = answers.filter(key=OuterRef("key")).values("key")
        return (
            answers.filter(pk__in=firsts)
            .annotate(people=Subquery(alike.annotate(count=Count("pk")).values("count")))
            .annotate(has_owner=Exists(alike.filter(runs_it=True)))
            .order_by("-people", "key")
        )

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[CommunitySuggestion]) -> None:
        CommunitySuggestion.objects.filter(key__in=[row.key for row in queryset]).delete()

    def delete_model(self, request: HttpRequest, obj: CommunitySuggestion) -> None:
        CommunitySuggestion.objects.filter(key=obj.key).delete()

    @admin.display(description=_("people who asked"), ordering="people")
    def people(self, row: Any) -> int:
        return row.people

    @admin.display(description=_("say that they run it"))
    def owners(self, row: Any) -> str:
        if not row.has_owner:
            return ""
        claims = CommunitySuggestion.objects.filter(key=row.key, runs_it=True).select_related("user")
        return ", ".join(f"{each.user} ({address_of(each.user)})" for each in claims.order_by("pk"))
