"""Forms for a community's settings."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from communities.adapters import ADAPTERS
from communities.db import keys
from communities.feedback.records import member_id
from communities.jobs.pulls import PULL, request_pull
from communities.lifecycle.removing import predecessor
from communities.lookup_tables.scales import parse_scale
from communities.models import Community, CommunityState

_CONNECTION = {"adapter", "url", "options"}
_PULLING = {*_CONNECTION, "token", "allow_private", "pull_minutes", "requests_per_day"}


class CommunityForm(forms.ModelForm):
    token = forms.CharField(
        label=_("Token or key"),
        required=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("Stored encrypted and never shown again. Leave it empty to keep the current one."),
    )

    anchors = forms.CharField(
        label=_("Anchors"),
        required=False,
        max_length=50_000,
        widget=forms.Textarea({"rows": 2}),
        help_text=_(
            "Members known to be honest, one id on each line. Trust in other reviewers spreads out "
            "from them. Only their hashes are kept, so what you enter replaces the list, and empty keeps it."
        ),
    )
    default_anchors = forms.BooleanField(
        label=_("Use the earliest members as anchors instead"), required=False
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.anchor_keys:
            self.fields["default_anchors"].widget = forms.HiddenInput()

    def clean(self) -> dict[str, Any] | None:
        # Otherwise whoever may edit the address could have the stored token sent to themselves.
        pulled = self.cleaned_data.get("adapter", self.instance.adapter)
        if pulled and self._moved and self.instance.encrypted_token and not self.cleaned_data.get("token"):
            self.add_error("token", _("Enter the token again, since it would go to another place."))
        if not pulled and CommunityState.objects.filter(pk=self.instance.pk, removals_held=True).exists():
            self.add_error(None, _("Removals are held. Accept them, or let the feed bring them back, first."))
        return super().clean()

    def _post_clean(self) -> None:
        """Refuse a URL or slug that would lose the withdrawals of consent kept for a removed community.

        The check runs here because Django has not copied the form's values to the instance any earlier.
        """
        super()._post_clean()  # type: ignore[misc]
        if not self.errors and (self._moved or not self.instance.pk):
            try:
                predecessor(self.instance, self.cleaned_data.get("replaces", ""))
            except ValueError as error:
                self.add_error(None, str(error))

    @property
    def _moved(self) -> bool:
        return bool(_CONNECTION & set(self.changed_data))

    def save(self, commit: bool = True) -> Community:
        community = self.instance
        if self.cleaned_data["token"] or not community.adapter:
            community.encrypted_token = keys.encrypt(self.cleaned_data["token"])
        if named := [
            member_id(line.strip()) for line in self.cleaned_data["anchors"].splitlines() if line.strip()
        ]:
            community.anchor_keys = sorted(set(map(community.hasher(), named)))
        elif self.cleaned_data["default_anchors"]:
            community.anchor_keys = []
        if community.pk and _PULLING & set(self.changed_data):
            CommunityState.lock(community.pk)
            PULL.interrupt(community.pk)  # A running pull has the old settings.
            community.accounts.exclude(retry_at=None).update(retry_at=None)
            request_pull(community)
        if community.pk and self._moved:  # Cursors mean nothing to another server.
            CommunityState.objects.filter(pk=community.pk).update(members_cursor="", feedback_cursor="")
            community.accounts.exclude(cursor="").update(cursor="")
        return super().save(commit)


class NewCommunityForm(CommunityForm):
    anchors = forms.CharField(required=False, disabled=True)  # Anchors are named once it has members.
    scale = forms.CharField(
        label=_("Scale"),
        required=False,
        help_text=_("ebay, stars, thumbs or MIN..MAX. It fills the lookup table, which you can edit later."),
    )
    replaces = forms.CharField(
        label=_("Replaces"),
        required=False,
        help_text=_("The short name of a removed community that this continues, so its withdrawals hold."),
    )

    def clean(self) -> dict[str, Any] | None:
        data = self.cleaned_data
        adapter = ADAPTERS.get(data.get("adapter", ""))
        data["scale"] = data.get("scale") or (adapter.default_scale if adapter else "")
        try:
            parse_scale(data["scale"])
        except ValueError as error:
            self.add_error("scale", str(error))
        return super().clean()
