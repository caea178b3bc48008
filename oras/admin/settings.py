"""The admin page of the portal's settings."""

import hashlib
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from communities.admin.audited import AuditedAdmin
from oras.branding.logos import as_png
from oras.models import PortalSettings


class PortalSettingsForm(forms.ModelForm):
    new_logo = forms.FileField(
        label=_("Logo"),
        required=False,
        widget=forms.FileInput({"accept": "image/png,image/jpeg,image/webp,image/gif"}),
        help_text=_("A PNG, JPEG, WebP or GIF of under 2 MB. It is shown on white."),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    class Meta:
        widgets = {"accent_colour": forms.ColorInput}

    def clean_new_logo(self) -> bytes:
        return as_png(file) if (file := self.cleaned_data["new_logo"]) else b""

    def save(self, commit: bool = True) -> PortalSettings:
        if (logo := self.cleaned_data["new_logo"]) or self.cleaned_data["remove_logo"]:
            self.instance.logo = logo
            self.instance.logo_version = hashlib.sha256(logo).hexdigest()[:16] if logo else ""
        return super().save(commit)


@admin.register(PortalSettings)
class PortalSettingsAdmin(AuditedAdmin):
    form = PortalSettingsForm
    fieldsets = [
        (_("Look of pages and mail"), {"fields": ["name", "new_logo", "remove_logo", "accent_colour"]}),
        (_("Access"), {"fields": ["registration_open", "look_ups_need", "two_factor_required"]}),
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
