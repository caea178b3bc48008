from typing import Any

from django.contrib.auth.management.commands import createsuperuser
from django.utils.translation import gettext as _

from oras.audit.log import audit
from oras.models import User


class Command(createsuperuser.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        super().handle(*args, **options)
        audit(None, _("Made an admin"), subject=User.objects.filter(is_superuser=True).latest("pk"))
