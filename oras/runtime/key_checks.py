"""Checking that a process has the portal's secret keys, so that it refuses to run with others.

A new machine, for example, generates its own keys unless it is given the portal's. The first process to start
records a digest of each key in the database. Until then, the keys are tried on the stored data instead.
"""

from contextlib import suppress

from django.conf import settings
from django.db import connection, transaction
from django.db.models import TextField
from django.utils.crypto import salted_hmac

from communities.db import keys
from communities.models import Community
from oras.models import KeyCheck
from oras.runtime.datadir import KEYS, key_from_variable, key_variable
from oras.runtime.rotation import encrypted_fields

NAMES = "secret", "rater", "credentials"
SAMPLE = 20


def check_keys_at_start() -> None:
    """Raise WrongKey unless this starting process has the portal's keys.

    Django's secret key may differ if the operator seems to have changed it on purpose. The new one is then
    recorded as the portal's.
    """
    with transaction.atomic():  # A process that is refused changes nothing.
        if _secret_is_deliberate():
            record_keys("secret")
        check_keys()


def check_keys() -> None:
    """Raise WrongKey unless this process has the portal's secret keys, and record any missing digests.

    The error names the environment variables of the wrong keys.
    """
    recorded = dict(KeyCheck.objects.values_list("name", "digest"))
    _refuse([name for name in NAMES if not _is_right(name, recorded.get(name))])
    if len(recorded) < len(NAMES):
        KeyCheck.objects.bulk_create([KeyCheck(name, _digest(name)) for name in NAMES], ignore_conflicts=True)
        check_keys()  # Another machine may have been first.


def check_recorded_keys() -> None:
    """Raise WrongKey if a key differs from its recorded digest. Unlike `check_keys`, this writes nothing."""
    recorded = KeyCheck.objects.exclude(name="secret") if _secret_is_deliberate() else KeyCheck.objects.all()
    _refuse([each.name for each in recorded.order_by("name") if not _is_right(each.name, each.digest)])


def record_keys(*names: str) -> None:
    """Record the named keys of this process as the ones that every process must have."""
    for name in names:
        if not KeyCheck.objects.filter(name=name, digest=_digest(name)).exists():  # The disk may be full.
            KeyCheck.objects.update_or_create(name=name, defaults={"digest": _digest(name)})


def _secret_is_deliberate() -> bool:
    """Whether a change of Django's secret key can be taken as intended by the operator.

    That is so if the key is set in its environment variable, or if the database is SQLite, which means that
    there is only one machine.
    """
    return bool(key_from_variable("secret")) or connection.vendor == "sqlite"


def _refuse(wrong: list[str]) -> None:
    if wrong:
        raise keys.WrongKey(
            f"This process lacks the portal's own {' and '.join(map(key_variable, wrong))}. Give every "
            f"machine the same keys, in these variables or as files in {settings.ORAS_DATA_DIR / 'keys'}. "
            "If a key is lost for good, `accept_keys` makes this machine's keys the portal's."
        )


def _is_right(name: str, recorded: str | None) -> bool:
    if recorded is None:
        return name == "secret" or (_hashes_match() if name == "rater" else _secrets_decrypt())
    if name == "credentials" and settings.ORAS_OLD_CREDENTIALS_KEY:  # A rotation is under way.
        return recorded in (_digest(name), _digest("old_credentials"))
    return recorded == _digest(name)


def _digest(name: str) -> str:
    return salted_hmac("key check", "", getattr(settings, KEYS[name]), algorithm="sha256").hexdigest()


def _hashes_match() -> bool:
    """Whether this process has the key that the newest community's rater ids were hashed with.

    Older communities are not checked, since they may date from a key that was lost.
    """
    with suppress(keys.WrongKey):
        for community in Community.objects.order_by("-pk")[:1]:
            community.hasher()
        return True
    return False


def _secrets_decrypt() -> bool:
    """Whether the credentials key decrypts any of the newest encrypted values. True if there are none."""
    stored = [
        value
        for model, name in encrypted_fields()
        if isinstance(model._meta.get_field(name), TextField)
        for value in model._base_manager.exclude(**{name: ""})
        .order_by("-pk")
        .values_list(name, flat=True)[:SAMPLE]
    ]
    for value in stored:
        with suppress(keys.WrongKey):
            keys.decrypt(value)
            return True
    return not stored
