"""Asking a signed-in user for their password again, before an action that a stolen session must not take."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from aggregation.reputation.limits import spend
from oras.models import User

PASSWORD_TRIES_PER_MINUTE = 10


class PasswordForm(forms.Form):
    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, user: User, data: Any = None) -> None:
        super().__init__(data)
        self.user = user

    def clean_password(self) -> None:
        spend(self.user.pk, "password", 1, PASSWORD_TRIES_PER_MINUTE)
        if not self.user.check_password(self.cleaned_data["password"]):
            raise forms.ValidationError(_("This is not your password."))
