"""Signing up from an invitation's link, with the invited e-mail address, which must still be verified."""

from typing import Any

from allauth.account.views import SignupView
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from aggregation.pages.ratee.invitations import gone, invitation_by
from communities.consent.invitation_answers import signed_up_ratee
from oras.models import User


class InvitedSignUp(SignupView):
    template_name = "ratee/invitation/sign_up.html"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if (invitation := invitation_by(kwargs["token"])) is None:
            return gone(request)
        if signed_up_ratee(invitation):  # A second user could never verify the address.
            return redirect(self.get_success_url())
        self.invitation = request.invitation = invitation  # type: ignore[attr-defined]
        self.extra_context = {"community": invitation.community, "back": self.get_success_url()}
        return super().dispatch(request, *args, **kwargs)

    def is_open(self) -> bool:
        """Whether this sign-up is allowed. While registration is closed, an invitation admits one user."""
        return super().is_open() or not User.objects.filter(admitting_invitation=self.invitation.pk).exists()

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.initial["email"] = self.invitation.address
        form.fields["email"].disabled = True
        form.fields["email"].label = _("Email")
        form.fields["email"].help_text = _("The invitation is for this address. You can add more later.")
        return form

    def get_success_url(self) -> str:
        return reverse("invitation", args=[self.kwargs["token"]])
