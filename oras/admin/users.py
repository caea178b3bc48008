"""The admin pages of users, their API keys and addresses, and groups."""

from typing import Any

from allauth.account.admin import EmailAddressAdmin as AllauthAddressAdmin
from allauth.account.models import EmailAddress
from allauth.mfa.admin import Authenticator
from django.contrib import admin
from django.contrib.auth.admin import GroupAdmin as DjangoGroupAdmin
from django.contrib.auth.admin import UserAdmin as DjangoUserAdmin
from django.contrib.auth.forms import UserChangeForm
from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import Group
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.forms import ModelForm
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from communities.admin.audited import AuditedAdmin
from oras.models import ApiKey, User
from oras.users.admins import ADMIN, LAST_ADMIN, are_last_admins
from oras.users.approval import approve
from oras.users.lock_out import lock_out

admin.site.unregister(Authenticator)  # Its page would let any staff member copy a second factor to a user.
admin.site.unregister([EmailAddress, Group])  # They are registered again below, with the audit log.


class UserForm(UserChangeForm):
    def clean(self) -> None:
        super().clean()
        if not all(self.cleaned_data.get(name) for name in ADMIN) and are_last_admins([self.instance.pk]):
            raise ValidationError(LAST_ADMIN)


@admin.register(User)
class UserAdmin(AuditedAdmin, DjangoUserAdmin):
    form = UserForm
    list_display = ["username", "email", "is_active", "approved", "is_staff", "date_joined"]
    list_filter = ["approved", *DjangoUserAdmin.list_filter]
    fieldsets = [*(DjangoUserAdmin.fieldsets or ()), (_("Look-ups"), {"fields": ["approved"]})]
    actions = ["approve_users", "suspend", "resume", "lock_out_users"]

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        suspended = _(
            "Unselect it to suspend the user. They can then only withdraw, export or delete their data."
        )
        return super().get_form(request, obj, change=change, help_texts={"is_active": suspended}, **kwargs)

    def add_view(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        """Add a user, hashing the password first so that this is not done under SQLite's write lock."""
        usable = request.POST.get("usable_password") != "false"
        request.password_hash = make_password(request.POST.get("password1") if usable else None)
        return super().add_view(request, *args, **kwargs)

    def save_form(self, request: Any, form: Any, change: bool) -> User:
        if change:
            return super().save_form(request, form, change)
        form.instance.password = request.password_hash
        return ModelForm.save(form, commit=False)  # The form's own `save` would hash the password again.

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """List what deleting these users would remove, and block the deletion if they are the last admins.

        Django refuses a deletion if anything is listed as protected, and shows that list, so the refusal goes
        there.
        """
        deleted, counts, permissions, protected = super().get_deleted_objects(objs, request)
        if are_last_admins([user.pk for user in objs]):
            protected = [str(LAST_ADMIN)]
        return deleted, counts, permissions, protected

    @admin.action(description=_("Approve for look-ups"), permissions=["change"])
    def approve_users(self, request: HttpRequest, users: QuerySet[User]) -> None:
        self.audit_each(request, users, _("Approved for look-ups."))
        approve(users)
        self.message_user(request, _("They can look people up."))

    @admin.action(description=_("Suspend"), permissions=["change"])
    def suspend(self, request: HttpRequest, users: QuerySet[User]) -> None:
        if users.filter(pk=request.user.pk or 0).exists():
            self.message_user(request, _("You cannot suspend yourself, so nobody was suspended."), "error")
        elif are_last_admins([user.pk for user in users]):
            self.message_user(request, LAST_ADMIN, "error")
        else:
            self.audit_each(request, users, _("Suspended."))
            users.update(is_active=False)
            self.message_user(request, _("They are suspended, and their public profiles are offline."))

    @admin.action(description=_("End the suspension"), permissions=["change"])
    def resume(self, request: HttpRequest, users: QuerySet[User]) -> None:
        self.audit_each(request, users, _("Ended the suspension."))
        users.update(is_active=True)
        self.message_user(request, _("They are no longer suspended."))

    @admin.action(description=_("End all sessions, API keys and sites"), permissions=["change"])
    def lock_out_users(self, request: HttpRequest, users: QuerySet[User]) -> None:
        self.audit_each(request, users, _("Ended all sessions, API keys and sites."))
        for user in users:
            lock_out(user)
        done = _(
            "Their sessions, API keys and sites have ended. If a password was stolen, also set a new one."
        )
        self.message_user(request, done)


@admin.register(ApiKey)
class ApiKeyAdmin(AuditedAdmin):
    list_display = ["__str__", "user", "name", "created_at", "revoked_at"]
    readonly_fields = ["user", "prefix", "created_at", "revoked_at"]
    actions = ["revoke"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    @admin.action(description=_("Revoke the selected keys"), permissions=["change"])
    def revoke(self, request: HttpRequest, keys: QuerySet[ApiKey]) -> None:
        self.audit_each(request, keys, _("Revoked."))
        for key in keys:
            key.revoke()
        self.message_user(request, _("The keys no longer work."))


@admin.register(EmailAddress)
class EmailAddressAdmin(AuditedAdmin, AllauthAddressAdmin):
    @admin.action(description=_("Mark the selected addresses as verified"), permissions=["change"])
    def make_verified(self, request: HttpRequest, queryset: QuerySet[EmailAddress]) -> None:
        unverified = EmailAddress.objects.filter(pk__in=[each.pk for each in queryset if not each.verified])
        super().make_verified(request, unverified)
        self.audit_each(request, unverified.filter(verified=True), _("Marked as verified."))


@admin.register(Group)
class GroupAdmin(AuditedAdmin, DjangoGroupAdmin):
    pass
