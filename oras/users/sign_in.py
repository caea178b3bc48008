"""The portal's changes to django-allauth: who may sign up, queued mail, and limits on wrong passwords."""

from typing import Any

from allauth.core import context, ratelimit
from django.contrib.auth.views import redirect_to_login
from django.core.cache import cache
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.crypto import salted_hmac

from communities.consent.invitation_answers import awaiting_answer
from oras.allauth_hooks import PerAddressAccountAdapter
from oras.mail.outbox import queue_mail
from oras.models import PortalSettings, User

KNOWN_ADDRESS_SECONDS = 30 * 86_400
RETURN_TO = "site_request"
"""The session key that holds the URL of a site's request for access, until the user answers it."""


class AccountAdapter(PerAddressAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return PortalSettings.current().registration_open

    def new_user(self, request: HttpRequest) -> User:
        invitation = None if self.is_open_for_signup(request) else getattr(request, "invitation", None)
        return User(approved=False, admitting_invitation=invitation and invitation.pk)

    def pre_login(self, request: HttpRequest, user: User, **kwargs: Any) -> None:
        """Skip django-allauth's check for inactive users, so that a suspended user can sign in."""

    def get_email_verification_redirect_url(self, email_address: Any) -> str:
        default = super().get_email_verification_redirect_url(email_address)
        if invitations := awaiting_answer(email_address.user_id):
            default = reverse("own_invitation", args=[invitations[0].pk])
        return self.request.session.get(RETURN_TO) or default

    def send_mail(self, template_prefix: str, email: str, details: dict[str, Any]) -> None:
        request = context.request
        site = {"name": PortalSettings.current().name, "domain": request.get_host()}
        shared = {"request": request, "email": email, "current_site": site}
        mail = self.render_mail(template_prefix, email, shared | details)
        user = details.get("user") or User.objects.filter(emailaddress__email__iexact=email).first()
        queue_mail(user, email, mail.subject, mail.body)

    def authenticate(self, request: HttpRequest, **credentials: Any) -> User | None:
        """Check a password, with a limit on wrong ones for each sign-in name across all IP addresses.

        An IP address from which that name has recently signed in is exempt, so that an attack cannot lock the
        owner out.
        """
        name, name_here = self.attempt_keys(request, **credentials)
        known = "signed-in-from:" + salted_hmac("oras.sign_in", name_here, algorithm="sha256").hexdigest()
        limit = {"action": "login_failed_anywhere", "key": name}
        if not cache.get(known) and not ratelimit.consume(request, dry_run=True, **limit):
            raise self.validation_error("too_many_login_attempts")
        if user := super().authenticate(request, **credentials):
            cache.set(known, True, KNOWN_ADDRESS_SECONDS)
        else:
            ratelimit.consume(request, **limit)
        return user


def admin_login(request: HttpRequest, extra_context: Any = None) -> HttpResponse:
    """Send visitors of Django admin's sign-in page to the portal's own sign-in.

    Django's form has no rate limit and asks for no second factor.
    """
    if not request.user.is_authenticated:
        return redirect_to_login(request.GET.get("next") or reverse("admin:index"))
    if not request.user.is_staff:
        raise PermissionDenied
    return redirect("admin:index")
