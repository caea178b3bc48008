"""Adding a community: its name, and then either its file or the service that it is read from."""

import zoneinfo
from itertools import count
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required, permission_required
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from aggregation.pages.manager.choices import Tile, tiles_field
from aggregation.pages.manager.scale_form import ScaleForm
from communities import signals
from communities.adapters import ADAPTERS, DEFAULT_ADAPTER
from communities.adapters.base import Adapter, FeedAdapter
from communities.db import keys
from communities.lifecycle.adding import set_up
from communities.lookup_tables.scales import FIRST_SCALE
from communities.models import Community

FILE = "file"


def _sources() -> dict[str, Tile]:
    linked = _("Each member links their own account.")
    return (
        {FILE: Tile(_("In a file"), _("A spreadsheet, or an export from your platform."))}
        | {name: Tile(adapter.label, linked) for name, adapter in ADAPTERS.items()}
        | {DEFAULT_ADAPTER: Tile(_("In a feed"), _("Your developer gives the portal an address to read."))}
    )


class NameForm(forms.ModelForm):
    source = tiles_field(_("Where are its ratings?"), _sources(), initial=FILE)
    time_zone = forms.ChoiceField(
        label=_("Its time zone"),
        initial="UTC",
        choices=lambda: [(name, name) for name in sorted(zoneinfo.available_timezones() | {"UTC"})],
    )

    class Meta:
        model = Community
        fields = ["name", "time_zone", "slug"]
        labels = {"name": _("What is your marketplace or forum called?"), "slug": _("Short name")}
        help_texts = {
            "slug": _("For web addresses. It cannot be changed later. Empty takes it from the name.")
        }

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["slug"].required = False

    def clean_slug(self) -> str:
        if (given := self.cleaned_data["slug"]) or "name" not in self.cleaned_data:
            return given
        if not (stem := slugify(self.cleaned_data["name"])[:45].strip("-_")):
            raise ValidationError(_("Enter a short name in the letters a to z."))
        slugs = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        return next(slug for slug in slugs if not Community.objects.filter(slug=slug).exists())


class ConnectionForm(forms.Form):
    """Asks for the URL and token of the service that supplies the ratings, and for its adapter's options."""

    url = forms.CharField(label=_("Its address"), max_length=500, help_text=_("It begins with https://."))
    token = forms.CharField(
        label=_("Token or key"),
        required=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
        help_text=_(
            "The secret that lets the portal read it. It is stored encrypted, and never shown again."
        ),
    )

    def __init__(self, adapter: type[Adapter], data: Any) -> None:
        super().__init__(data, initial={"url": adapter.default_url})
        self.adapter = adapter
        for name, option in adapter.options.items():
            self.fields[f"option_{name}"] = forms.CharField(
                label=option.help, initial=option.default, required=option.default is None, max_length=500
            )
        self.fields["allow_private"] = forms.BooleanField(
            label=_("It is on this machine or in a private network"), required=False
        )

    def configure(self, community: Community) -> None:
        """Copy the form's answers to the unsaved community. Raise ValidationError for a bad URL or option."""
        data = self.cleaned_data
        community.adapter, community.url = self.adapter.name, data["url"]
        community.allow_private, community.encrypted_token = (
            data["allow_private"],
            keys.encrypt(data["token"]),
        )
        community.options = {
            name: given
            for name, option in self.adapter.options.items()
            if (given := data[f"option_{name}"]) and given != option.default
        }
        community.clean()


@login_required
@permission_required("communities.add_community", raise_exception=True)
@require_http_methods(["GET", "HEAD", "POST"])
def new_community(request: HttpRequest) -> HttpResponse:
    """Ask for a new community's name and source, and add it.

    A feed or an adapter needs a second page, which gets the first page's answers in its query. Such a
    community is stored only after that page.
    """
    connecting = request.GET.get("source") in ADAPTERS
    form = NameForm(request.GET if connecting else request.POST if request.method == "POST" else None)
    if form.is_valid():
        if connecting:
            return _connect(request, form.instance, ADAPTERS[form.cleaned_data["source"]])
        if form.cleaned_data["source"] != FILE:
            return redirect(reverse("new_community", query=form.cleaned_data))
        try:
            _add(request, form.instance, FIRST_SCALE)
            return redirect("manage_import", form.instance.slug)
        except ValueError as error:
            form.add_error(None, str(error))
    return render(request, "manager/new_community.html", {"form": form})


def _connect(request: HttpRequest, community: Community, adapter: type[Adapter]) -> HttpResponse:
    data = request.POST if request.method == "POST" else None
    form, scale = ConnectionForm(adapter, data), None if adapter.default_scale else ScaleForm(data)
    if form.is_valid() and (scale is None or scale.is_valid()):
        try:
            form.configure(community)
            _add(request, community, scale.cleaned_data["scale"] if scale else adapter.default_scale)
        except ValidationError as error:
            form.add_error("url" if "url" in error.error_dict else None, error.messages)
        except ValueError as error:
            form.add_error(None, str(error))
        else:
            if issubclass(adapter, FeedAdapter):
                messages.success(request, _("The community is added, and its first sync starts in a moment."))
            else:
                messages.success(request, _("The community is added. Members can now link their accounts."))
            return redirect("manage", community.slug)
    context = {"name": community.name, "source": _sources()[adapter.name], "form": form, "scale": scale}
    return render(request, "manager/new_connection.html", context)


@transaction.atomic
def _add(request: Any, community: Community, scale: str) -> None:
    set_up(community, scale)
    community.managers.add(request.user)
    signals.audited.send(
        Community, actor=request.user, action="Added the community", community=community.slug
    )
