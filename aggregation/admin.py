"""The admin page on which each scoring model's default parameters are edited."""

from dataclasses import fields
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext, gettext_lazy
from simple_history.admin import SimpleHistoryAdmin

from aggregation.forms import fields_for, given
from aggregation.models import ModelDefaults
from aggregation.scoring import MODELS, InvalidParam
from aggregation.scoring.params import declared, parse
from aggregation.templatetags.figures import figure
from communities.admin.audited import AuditedAdmin

PREFIX = "param_"


class DefaultsForm(forms.ModelForm):
    def clean(self) -> None:
        params: Any = MODELS[self.instance.model].params
        chosen = given(self.cleaned_data, PREFIX)
        try:
            parse(params, chosen)
        except InvalidParam as error:
            raise forms.ValidationError({PREFIX + error.name: error.problem}) from None
        self.instance.params = {name: v for name, v in chosen.items() if v != declared(params)[name].default}


@admin.register(ModelDefaults)
class ModelDefaultsAdmin(AuditedAdmin, SimpleHistoryAdmin):
    list_display = ["__str__", "changed"]
    ordering = ["pk"]

    @admin.display(description=gettext_lazy("Differs from the built-in defaults in"))
    def changed(self, defaults: ModelDefaults) -> str:
        return figure(defaults.params) or gettext("nothing")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        rows = [ModelDefaults(model=name) for name, model in MODELS.items() if fields(model.params)]
        ModelDefaults.objects.bulk_create(rows, ignore_conflicts=True)
        return super().changelist_view(request, extra_context)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form = type("DefaultsForm", (DefaultsForm,), fields_for(MODELS[obj.model].params, obj.params, PREFIX))
        return forms.modelform_factory(ModelDefaults, form, fields=[])
