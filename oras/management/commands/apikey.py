from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from communities.management.base import QuickCommand
from oras.audit.log import audit
from oras.models import User
from oras.users.api_keys import issue_key


class Command(QuickCommand):
    help = "Print a new API key for a user, who is created if needed and approved for look-ups."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *, username: str, **options: Any) -> None:
        try:
            User._meta.get_field("username").clean(username, None)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from None
        user = User.objects.filter(username__iexact=username).first() or User.objects.create_user(username)
        if not user.is_active:
            raise CommandError(f"The user {username} is suspended, so a key would not work.")
        User.objects.filter(pk=user.pk).update(approved=True)
        audit(None, _("Made an API key"), subject=user)
        self.stdout.write(issue_key(user))
