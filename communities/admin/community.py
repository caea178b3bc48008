from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth import get_user_model
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from simple_history.admin import SimpleHistoryAdmin

from communities.admin.audited import AuditedAdmin
from communities.forms import CommunityForm, NewCommunityForm
from communities.lifecycle.adding import set_up
from communities.lifecycle.removing import remove_community
from communities.lifecycle.suspending import set_suspended
from communities.lookup_tables.forms import RowsFormSet
from communities.lookup_tables.unmapped import unmapped_values
from communities.models import Community, DealSize
from communities.pull.button import press_pull_now
from communities.pull.health import health

_PULLING = ["adapter", "url", "token", "options", "allow_private", "pull_minutes", "requests_per_day"]
_SOURCE = (_("Syncing"), {"fields": _PULLING})
_SCORING = ["default_weight", "gamma", "reputation_mapping", "reputation_low", "reputation_high"]
_ANCHORS = ["anchors", "default_anchors"]


class Usernames(forms.CharField):
    """A form field for choosing users by typing their usernames, with spaces between.

    A list of every user would not fit on the page.
    """

    def prepare_value(self, value: Any) -> Any:
        return value if isinstance(value, str) else " ".join(map(str, value or ()))

    def has_changed(self, initial: Any, data: Any) -> bool:
        return set(map(str, initial or ())) != set((data or "").split())

    def clean(self, value: Any) -> Any:
        names = set(super().clean(value).split())
        users = get_user_model().objects.filter(username__in=names)
        if unknown := names - set(map(str, users)):
            raise forms.ValidationError(_("There is no user named %s.") % ", ".join(sorted(unknown)))
        return users


class DealSizeInline(admin.TabularInline):
    model = DealSize
    formset = RowsFormSet
    extra = 0
    verbose_name = _("typical large deal in one currency")
    verbose_name_plural = _("typical large deals by currency")


@admin.register(Community)
class CommunityAdmin(AuditedAdmin, SimpleHistoryAdmin):
    list_display = ["name", "slug", "status", "last_pull", "last_error", "default_weight"]
    list_select_related = ["state"]
    actions = ["pull_now", "suspend", "resume"]
    inlines = [DealSizeInline]

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        return super().get_form(
            request, obj, change, **kwargs | {"form": CommunityForm if obj else NewCommunityForm}
        )

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name != "managers":
            return super().formfield_for_dbfield(db_field, request, **kwargs)
        how = _("Usernames, with spaces between.")
        return Usernames(label=_("Managers"), required=False, help_text=f"{how} {db_field.help_text}")

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        if obj is None:
            return [(None, {"fields": ["name", "slug", "scale", "time_zone", "replaces"]}), _SOURCE]
        return [
            (None, {"fields": ["name", "slug", "time_zone", "managers", "restricted"]}),
            (_("Health"), {"fields": ["status", "last_pull", "next_pull", "last_error", "stored"]}),
            _SOURCE,
            (_("Scoring"), {"fields": ["lookup_tables", *_SCORING, *_ANCHORS]}),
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
            set_up(obj, form.cleaned_data["scale"], form.cleaned_data["replaces"])
            step = (
                _("Next, see how its first sync went.")
                if obj.adapter
                else _("Next, import a file of its feedback.")
            )
            self.message_user(request, format_html('<a href="{}">{}</a>', self.view_on_site(obj), step))

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Show counts of ratings and accounts on the delete confirmation page, instead of every rating."""
        return [f"{community}: {_counts(community)}" for community in objs], {}, set(), []

    def delete_model(self, request: HttpRequest, obj: Community) -> None:
        remove_community(obj, request.user)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Community]) -> None:
        for community in queryset:
            remove_community(community, request.user)

    def revert_disabled(self, request: HttpRequest, obj: Any = None) -> bool:
        """Forbid reverting a community to an earlier version from its history page.

        The history omits the community's salt, without which its stored hashes would match nobody.
        """
        return True

    def history_form_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if request.method == "POST":  # `revert_disabled` only hides the button.
            raise PermissionDenied
        return super().history_form_view(request, *args, **kwargs)

    @admin.action(description=_("Sync now"), permissions=["change"])
    def pull_now(self, request: HttpRequest, queryset: QuerySet[Community]) -> None:
        for community in queryset:
            press_pull_now(request, community)

    @admin.action(description=_("Suspend"), permissions=["change"])
    def suspend(self, request: HttpRequest, queryset: QuerySet[Community]) -> None:
        for community in queryset:
            set_suspended(community, True, request.user)

    @admin.action(description=_("Resume"), permissions=["change"])
    def resume(self, request: HttpRequest, queryset: QuerySet[Community]) -> None:
        for community in queryset:
            set_suspended(community, False, request.user)

    @admin.display(description=_("Health"))
    def status(self, community: Community) -> str:
        return health(community.state)[1]

    @admin.display(description=_("Last good sync or import"))
    def last_pull(self, community: Community) -> Any:
        return _moment(community.state.synced_at)

    @admin.display(description=_("Next sync"))
    def next_pull(self, community: Community) -> Any:
        return _moment(community.state.due_at if community.adapter else None)

    @admin.display(description=_("Last error"))
    def last_error(self, community: Community) -> str:
        return community.state.last_error or "-"

    @admin.display(description=_("Stored"))
    def stored(self, community: Community) -> str:
        url = reverse("admin:communities_setaside_changelist", query={"community__id__exact": community.pk})
        count = community.set_aside.count()
        aside = ngettext("%s rejected row", "%s rejected rows", count) % f"{count:,}"
        return format_html('{}; <a href="{}">{}</a>', _counts(community), url, aside)

    @admin.display(description=_("Lookup tables"))
    def lookup_tables(self, community: Community) -> str:
        links = []
        for table in community.tables.all():
            count = len(unmapped_values(table))
            unmapped = ngettext("%d unmapped value", "%d unmapped values", count) % count
            links.append((reverse("admin:communities_lookuptable_change", args=[table.pk]), table, unmapped))
        return format_html_join("", '<div><a href="{}">{}</a> ({})</div>', links)


def _counts(community: Community) -> str:
    ratings, accounts = community.feedback.count(), community.accounts.count()
    return ", ".join(
        [
            ngettext("%s rating", "%s ratings", ratings) % f"{ratings:,}",
            ngettext("%s account", "%s accounts", accounts) % f"{accounts:,}",
        ]
    )


def _moment(moment: Any) -> str:
    return f"{moment:%Y-%m-%d %H:%M:%S} UTC" if moment else "-"
