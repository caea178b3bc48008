from typing import Any

from django.conf import settings
from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from communities.management.base import QuickCommand
from oras.audit.log import audit
from oras.monitoring.health import is_migrated
from oras.runtime.datadir import key_from_variable, new_key, replace_secrets, retire_secret
from oras.runtime.key_checks import record_keys
from oras.runtime.processes import claim
from oras.runtime.rotation import encrypt_again


class Command(QuickCommand):
    help = (
        "Encrypt all secrets with a new credentials key. Stop the portal first. If cut short, run it again."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--skip-unreadable",
            action="store_true",
            help="Finish even if some values need a key that is lost.",
        )

    def handle(self, *, skip_unreadable: bool, **options: Any) -> None:
        if not is_migrated():
            raise CommandError("The database is not prepared. Run the `migrate` command first.")
        with claim("running"):  # A running process would go on with the key that it started with.
            _switch_keys()
            done, unreadable = encrypt_again()
            if unreadable and not skip_unreadable:
                where = ", ".join(f"{count:,} in {field}" for field, count in unreadable.items())
                raise CommandError(
                    f"Neither the new key nor the old one decrypts these values: {where}. Run this again "
                    "with the portal's own data directory and key variables, or add --skip-unreadable."
                )
            record_keys("credentials")
            audit(None, _("Rotated the credentials key"))
            retire_secret("old_credentials")
        self.stdout.write(f"Encrypted {done:,} values with the new key.")
        if key_from_variable("old_credentials"):
            self.stdout.write("Now unset ORAS_OLD_CREDENTIALS_KEY.")


def _switch_keys() -> None:
    """Generate a new credentials key, and keep the current one as the old key for decrypting.

    Nothing changes if an interrupted run or the operator has already put both keys in place.
    """
    current, old = settings.ORAS_CREDENTIALS_KEY, settings.ORAS_OLD_CREDENTIALS_KEY
    if key_from_variable("credentials") and key_from_variable("old_credentials") in ("", current):
        raise CommandError(
            "The key comes from ORAS_CREDENTIALS_KEY. Put its value in ORAS_OLD_CREDENTIALS_KEY and a new "
            "random one in ORAS_CREDENTIALS_KEY, wherever the portal gets its variables. Then run this again."
        )
    if old and old != current:
        return
    # The old key is saved first, so that at every moment the files can read all that is stored.
    replace_secrets({"old_credentials": current, "credentials": (fresh := new_key())})
    settings.ORAS_CREDENTIALS_KEY, settings.ORAS_OLD_CREDENTIALS_KEY = fresh, current
