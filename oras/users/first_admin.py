"""The link that `serve` prints on a portal without an admin, and the page that makes the first one."""

from datetime import timedelta

from django import forms
from django.contrib.auth import login
from django.contrib.auth.forms import UserCreationForm
from django.core import signing
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from communities.consent.locks import lock_identities
from communities.models import Community
from oras.audit.log import audit
from oras.models import PortalSettings, User
from oras.users.admins import ADMIN

LIFETIME = timedelta(hours=1)
_SALT = "oras.first_admin"


def has_admin() -> bool:
    return User.objects.filter(is_superuser=True).exists()


def new_link_path() -> str:
    return reverse("first_admin", args=[signing.dumps("", salt=_SALT)])


class FirstAdminForm(UserCreationForm):
    email = forms.EmailField(
        label=_("Your e-mail address"),
        required=False,
        max_length=254,
        help_text=_("The portal writes to it when something needs your attention."),
    )
    portal_name = forms.CharField(
        label=_("Name of this portal"),
        validators=PortalSettings._meta.get_field("name").validators,
        help_text=_("Pages and mail show it. You can change it later."),
    )
    field_order = ["portal_name", "username", "email"]

    class Meta:
        model = User
        fields = ["username", "email"]
        help_texts = {"username": ""}

    def __init__(self, data: dict[str, str] | None) -> None:
        super().__init__(data, instance=User(**ADMIN), initial={"portal_name": PortalSettings.current().name})
        self.fields["password1"].help_text = _("At least 8 characters, and not a common password.")


@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def first_admin(request: HttpRequest, token: str) -> HttpResponse:
    if has_admin() or not _is_valid(token):
        return render(request, "oras/first_admin_gone.html", {"has_admin": has_admin()}, status=404)
    form = FirstAdminForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "oras/first_admin.html", {"form": form})
    admin = form.save(commit=False)
    with transaction.atomic():
        lock_identities()  # Of two requests at once, the second waits here, and then finds an admin.
        if has_admin():
            return redirect(request.path)
        admin.save()
        PortalSettings.objects.update_or_create(pk=1, defaults={"name": form.cleaned_data["portal_name"]})
        audit(admin, gettext("Made an admin"), subject=admin)
    login(request, admin, "oras.users.passwords.PasswordBackend")
    return redirect("managed" if Community.objects.exists() else "new_community")


def _is_valid(token: str) -> bool:
    try:
        signing.loads(token, salt=_SALT, max_age=LIFETIME)
    except signing.BadSignature:
        return False
    return True
