"""The form for registering and editing a site, which the `site` command and the web pages share."""

from typing import Any
from urllib.parse import urlsplit

from allauth.idp.oidc.models import Client
from django import forms
from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from communities.adapters import check_url
from communities.adapters.base import PartnerError
from communities.models import Community
from oras.models import Site
from oras.sites.provider import GRANT_TYPES
from oras.sites.webhooks import enable_webhooks


class SiteForm(forms.Form):
    """The settings of a site. A field that is `disabled` keeps its value, whatever is sent."""

    name = forms.CharField(label=_("Name"), max_length=100, help_text=_("People see it when they are asked."))
    redirect_uris = forms.CharField(
        label=_("Redirect addresses"),
        max_length=4000,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("Where people return to after they have answered. One on each line."),
    )
    community = forms.ModelChoiceField(
        Community.objects.all(),
        to_field_name="slug",
        label=_("Its own community"),
        required=False,
        help_text=_("It is left out of the site's results, and its managers manage the site."),
    )
    webhook_url = forms.CharField(label=_("Webhook address"), max_length=2000, required=False)
    allow_private = forms.BooleanField(
        label=_("Allow a private address, and plain HTTP"), required=False, help_text=_("Only an admin can.")
    )

    pkce_optional = forms.BooleanField(
        label=_("Make PKCE optional"),
        required=False,
        help_text=_(
            "Only for a client library that cannot send a PKCE challenge. One that is sent is checked."
        ),
    )

    def __init__(self, data: Any = None, site: Site | None = None) -> None:
        self.site = site
        initial: Any = site and {
            **vars(site),
            "name": site.client.name,
            "redirect_uris": site.client.redirect_uris,
            "community": site.community and site.community.slug,
        }
        super().__init__(data, initial=initial)

    def clean_name(self) -> str:
        name = " ".join(self.cleaned_data["name"].split())
        if not name.isprintable():
            raise forms.ValidationError(_("The name holds a character that cannot be seen."))
        others = Client.objects.exclude(pk=self.site.pk if self.site else "").values_list("name", flat=True)
        if name.casefold() in map(str.casefold, others):
            raise forms.ValidationError(_("Another site has this name."))
        return name

    def clean(self) -> None:
        private = self.cleaned_data.get("allow_private", False)
        for uri in self.cleaned_data.get("redirect_uris", "").split():
            if not _is_redirect_uri(uri, private):
                problem = _("%s must be an https:// address without # or *. Plain HTTP is for localhost.")
                self.add_error("redirect_uris", problem % uri)
        if url := self.cleaned_data.get("webhook_url"):
            try:
                check_url(url, private)
            except PartnerError as error:
                self.add_error("webhook_url", str(error))

    @transaction.atomic
    def save(self) -> Site:
        data = self.cleaned_data
        client = self.site.client if self.site else Client(secret="")
        client.name = data["name"]
        client.set_redirect_uris(data["redirect_uris"].split())
        client.set_scopes(settings.IDP_OIDC_SCOPE_CHOICES)
        client.set_default_scopes(settings.IDP_OIDC_SCOPE_CHOICES)
        client.set_grant_types(GRANT_TYPES)
        client.save()
        values = {name: data[name] for name in ("community", "webhook_url", "allow_private", "pkce_optional")}
        site = Site.objects.update_or_create(client=client, defaults=values)[0]
        if not site.webhook_url:
            site.deliveries.exclude(due_at=None).delete()
        if self.site and site.webhook_url != self.site.webhook_url:
            enable_webhooks(site)
        return site


def _is_redirect_uri(uri: str, allow_private: bool) -> bool:
    try:
        check_url(uri, allow_private=True)  # The portal never connects to it, so only its form matters.
    except PartnerError:
        return False
    parts = urlsplit(uri)
    local = allow_private or parts.hostname in ("localhost", "127.0.0.1", "::1")
    return uri.isascii() and not set("#*\\") & set(uri) and (parts.scheme == "https" or local)
