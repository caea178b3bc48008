from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth import get_user_model
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from simple_history.admin import SimpleHistoryAdmin

from communities.forms import CommunityForm, NewCommunityForm, RowsFormSet
from communities.health import health, request_pull, unmapped_values
from communities.models import Community, DealSize
from communities.onboarding import remove_community, set_up

_SOURCE = ("Pulling", {"fields": ["adapter", "url", "token", "options", "allow_private", "pull_minutes"]})
_SCORING = ["default_weight", "gamma", "reputation_mapping", "reputation_low", "reputation_high"]
_ANCHORS = ["anchors", "default_anchors"]


class Usernames(forms.CharField):
    """Typed, since a list of every user would not fit on the page."""

    def prepare_value(self, value: Any) -> Any:
        return value if isinstance(value, str) else " ".join(map(str, value or ()))

    def has_changed(self, initial: Any, data: Any) -> bool:
        return set(map(str, initial or ())) != set((data or "").split())

    def clean(self, value: Any) -> Any:
        names = set(super().clean(value).split())
        users = get_user_model().objects.filter(username__in=names)
        if unknown := names - set(map(str, users)):
            raise forms.ValidationError(f"There is no user named {', '.join(sorted(unknown))}.")
        return users


class DealSizeInline(admin.TabularInline):
    model = DealSize
    formset = RowsFormSet
    extra = 0
    verbose_name = "gamma for one currency"
    verbose_name_plural = "gamma by currency"


@admin.register(Community)
class CommunityAdmin(SimpleHistoryAdmin):
    list_display = ["name", "slug", "status", "last_pull", "last_error", "default_weight"]
    list_select_related = ["state"]
    actions = ["pull_now"]
    inlines = [DealSizeInline]

    def get_form(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> Any:
        return super().get_form(request, obj, **kwargs | {"form": CommunityForm if obj else NewCommunityForm})

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        help_text = f"Usernames, with spaces between. {db_field.help_text}"
        return Usernames(required=False, help_text=help_text)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        if obj is None:
            return [(None, {"fields": ["name", "slug", "scale", "time_zone"]}), _SOURCE]
        return [
            (None, {"fields": ["name", "slug", "time_zone", "managers"]}),
            ("Health", {"fields": ["status", "last_pull", "next_pull", "last_error", "stored"]}),
            _SOURCE,
            ("Scoring", {"fields": ["lookup_tables", *_SCORING, *_ANCHORS]}),
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return (
            ["slug", "status", "last_pull", "next_pull", "last_error", "stored", "lookup_tables"]
            if obj
            else []
        )

    def view_on_site(self, community: Community) -> str:
        return reverse("manage", args=[community.slug])

    def save_model(self, request: HttpRequest, obj: Community, form: Any, change: bool) -> None:
        if change:
            obj.save()
        else:
            set_up(obj, form.cleaned_data["scale"])
            step = "see how its first pull went" if obj.adapter else "import a file of its feedback"
            self.message_user(
                request, format_html('Next, <a href="{}">{}</a>.', self.view_on_site(obj), step)
            )

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Django would list every rating by name."""
        return [f"{community}, with {_counts(community)}" for community in objs], {}, set(), []

    def delete_model(self, request: HttpRequest, obj: Community) -> None:
        remove_community(obj)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Community]) -> None:
        for community in queryset:
            remove_community(community)

    def revert_disabled(self, request: HttpRequest, obj: Any = None) -> bool:
        """History leaves out the salt, and without that a community has lost its raters."""
        return True

    def history_form_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if request.method == "POST":  # `revert_disabled` only hides the button.
            raise PermissionDenied
        return super().history_form_view(request, *args, **kwargs)

    @admin.action(description="Pull now", permissions=["change"])
    def pull_now(self, request: HttpRequest, queryset: QuerySet[Community]) -> None:
        for community in queryset:
            if community.adapter:
                request_pull(community)
                self.message_user(request, f"A worker is pulling {community}. Reload to see how it went.")
            else:
                self.message_user(request, f"{community} takes files only.", level="warning")

    @admin.display(description="Health")
    def status(self, community: Community) -> str:
        return health(community.state)[1]

    @admin.display(description="Last good pull or import")
    def last_pull(self, community: Community) -> Any:
        return _moment(community.state.synced_at)

    def next_pull(self, community: Community) -> Any:
        return _moment(community.state.due_at if community.adapter else None)

    def last_error(self, community: Community) -> str:
        return community.state.last_error or "-"

    def stored(self, community: Community) -> str:
        url = reverse("admin:communities_setaside_changelist", query={"community__id__exact": community.pk})
        aside = f"{community.set_aside.count():,} records set aside"
        return format_html('{}; <a href="{}">{}</a>', _counts(community), url, aside)

    def lookup_tables(self, community: Community) -> str:
        links = (
            (
                reverse("admin:communities_lookuptable_change", args=[table.pk]),
                table,
                len(unmapped_values(table)),
            )
            for table in community.tables.all()
        )
        return format_html_join("", '<div><a href="{}">{}</a> ({} unmapped values)</div>', links)


def _counts(community: Community) -> str:
    return f"{community.feedback.count():,} ratings of {community.accounts.count():,} accounts"


def _moment(moment: Any) -> str:
    return f"{moment:%Y-%m-%d %H:%M:%S} UTC" if moment else "-"
