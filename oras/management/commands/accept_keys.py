from typing import Any

from django.utils.translation import gettext as _

from communities.management.base import QuickCommand
from oras.audit.log import audit
from oras.runtime.key_checks import NAMES, record_keys


class Command(QuickCommand):
    help = (
        "Make this machine's keys the portal's, after a key was lost. What the lost key protected stays lost."
    )

    def handle(self, **options: Any) -> None:
        record_keys(*NAMES)
        audit(None, _("Accepted other keys"))
        self.stdout.write(
            "The portal now starts only with this machine's keys. Copy them to any other machine."
        )
