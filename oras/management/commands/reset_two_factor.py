from typing import Any

from allauth.mfa.models import Authenticator
from django.core.management.base import CommandError, CommandParser
from django.db import transaction
from django.utils.translation import gettext as _

from communities.management.base import QuickCommand
from oras.audit.log import audit
from oras.models import User
from oras.users.two_factor import second_factor_changed


class Command(QuickCommand):
    help = "Remove the second factor of a user who has lost both their device and their recovery codes."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    @transaction.atomic
    def handle(self, *, username: str, **options: Any) -> None:
        if not (user := User.objects.filter(username__iexact=username).first()):
            raise CommandError(f"There is no user named {username}.")
        if not Authenticator.objects.filter(user=user).delete()[0]:
            raise CommandError(f"{username} has no second factor.")
        second_factor_changed(user, _("The portal's operator has switched your two-factor sign-in off."))
        audit(None, _("Removed a second factor"), subject=user)
        self.stdout.write(f"{username} is signed out everywhere, and can sign in with their password alone.")
