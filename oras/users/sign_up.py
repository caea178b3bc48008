"""The sign-up form, which says what the e-mail address is for."""

from typing import Any

from allauth.account import forms
from django.utils.translation import gettext as _


class SignupForm(forms.SignupForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["email"].help_text = _(
            "Your ratings are found by this address, so give the one that your marketplaces know. "
            "You can add more later."
        )
