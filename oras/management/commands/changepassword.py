import getpass
from typing import Any

from django.contrib.auth.management.commands import changepassword
from django.utils.translation import gettext as _

from oras.audit.log import audit
from oras.models import User


class Command(changepassword.Command):
    def handle(self, *args: Any, **options: Any) -> Any:
        said = super().handle(*args, **options)
        user = User.objects.get(username=options["username"] or getpass.getuser())
        audit(None, _("Changed a password"), subject=user)
        return said
