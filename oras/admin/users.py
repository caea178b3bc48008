from typing import Any

from allauth.mfa.admin import Authenticator
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin as DjangoUserAdmin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from oras.models import ApiKey, User
from oras.users.approval import approve

admin.site.unregister(Authenticator)  # Its page would let any staff member copy a second factor to a user.


@admin.register(User)
class UserAdmin(DjangoUserAdmin):
    list_display = ["username", "email", "is_active", "approved", "is_staff", "date_joined"]
    list_filter = ["approved", *DjangoUserAdmin.list_filter]
    fieldsets = [*(DjangoUserAdmin.fieldsets or ()), (_("Look-ups"), {"fields": ["approved"]})]
    actions = ["approve_users", "suspend", "resume"]

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        suspended = _(
            "Unselect it to suspend the user. They can then only withdraw, export or delete their data."
        )
        return super().get_form(request, obj, change=change, help_texts={"is_active": suspended}, **kwargs)

    @admin.action(description=_("Approve for look-ups"), permissions=["change"])
    def approve_users(self, request: HttpRequest, users: QuerySet[User]) -> None:
        approve(users)
        self.message_user(request, _("They can look people up."))

    @admin.action(description=_("Suspend"), permissions=["change"])
    def suspend(self, request: HttpRequest, users: QuerySet[User]) -> None:
        if users.filter(pk=request.user.pk or 0).exists():
            self.message_user(request, _("You cannot suspend yourself, so nobody was suspended."), "error")
        else:
            users.update(is_active=False)
            self.message_user(request, _("They are suspended, and their public profiles are dark."))

    @admin.action(description=_("End the suspension"), permissions=["change"])
    def resume(self, request: HttpRequest, users: QuerySet[User]) -> None:
        users.update(is_active=True)
        self.message_user(request, _("They are no longer suspended."))


@admin.register(ApiKey)
class ApiKeyAdmin(admin.ModelAdmin):
    list_display = ["__str__", "user", "name", "created_at", "revoked_at"]
    readonly_fields = ["user", "prefix", "created_at", "revoked_at"]
    actions = ["revoke"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    @admin.action(description=_("Revoke the selected keys"), permissions=["change"])
    def revoke(self, request: HttpRequest, keys: QuerySet[ApiKey]) -> None:
        for key in keys:
            key.revoke()
        self.message_user(request, _("The keys no longer work."))
