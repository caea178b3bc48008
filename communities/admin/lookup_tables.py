from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from communities.admin.audited import AuditedAdmin
from communities.lookup_tables.forms import OutcomeForm, OutcomeFormSet
from communities.lookup_tables.history import changes_to
from communities.lookup_tables.unmapped import unmapped_values
from communities.models import LookupTable, Outcome


class OutcomeInline(admin.TabularInline):
    model = Outcome
    form = OutcomeForm
    formset = OutcomeFormSet
    extra = 1


@admin.register(LookupTable)
class LookupTableAdmin(AuditedAdmin):
    list_display = ["community", "kind"]
    list_select_related = ["community"]
    inlines = [OutcomeInline]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        if obj is None:
            return [(None, {"fields": ["community", "kind"]})]
        return [
            (None, {"fields": ["community", "kind", "unmapped", "preview"]}),
            (_("Who changed what"), {"fields": ["changes"], "classes": ["collapse"]}),
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["community", "kind", "unmapped", "preview", "changes"] if obj else []

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        overall = obj is None or obj.kind == LookupTable.Kind.OVERALL
        return not overall and super().has_delete_permission(request, obj)

    def get_formset_kwargs(self, request: HttpRequest, obj: Any, inline: Any, prefix: str) -> dict[str, Any]:
        kwargs = super().get_formset_kwargs(request, obj, inline, prefix)
        return kwargs | {"offered": unmapped_values(obj) if obj.pk else []}

    @admin.display(description=_("Unmapped values"))
    def unmapped(self, table: LookupTable) -> str:
        values = ", ".join(f"“{value}” ({count:,})" for value, count, _since in unmapped_values(table))
        advice = _("Scores leave them out. Give each a number in its row below, or make it another spelling.")
        return f"{values}. {advice}" if values else str(_("None."))

    @admin.display(description=_("Preview"))
    def preview(self, table: LookupTable) -> str:
        url = reverse("manage_table", args=[table.community.slug, table.kind])
        return format_html('<a href="{}">{}</a>', url, _("Edit it where you see the effect before saving"))

    @admin.display(description=_("Changes"))
    def changes(self, table: LookupTable) -> str:
        return render_to_string("parts/table_changes.html", {"changes": changes_to(table)})
