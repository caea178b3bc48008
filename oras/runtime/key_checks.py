"""Refusing to run with other keys than the portal's. A process that is given none generates its own.

The first process to start records a check of each key. Until then, what is stored has to tell.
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
    """Like `check_keys`, but it takes a new secret key as changed on purpose, unless that was generated.

    On SQLite it always does, since there is only one machine.
    """
    with transaction.atomic():  # A process that is refused changes nothing.
        if key_from_variable("secret") or connection.vendor == "sqlite":
            record_keys("secret")
        check_keys()


def check_keys() -> None:
    """Raise WrongKey, naming the variables, unless this process has the portal's keys."""
    recorded = dict(KeyCheck.objects.values_list("name", "digest"))
    wrong = [name for name in NAMES if not _is_right(name, recorded.get(name))]
    if wrong:
        raise keys.WrongKey(
            f"This process lacks the portal's own {' and '.join(map(key_variable, wrong))}. Give every "
            f"machine the same keys, in these variables or as files in {settings.ORAS_DATA_DIR / 'keys'}. "
            "If a key is lost for good, `accept_keys` makes this machine's keys the portal's."
        )
    if len(recorded) < len(NAMES):
        KeyCheck.objects.bulk_create([KeyCheck(name, _digest(name)) for name in NAMES], ignore_conflicts=True)
        check_keys()  # Another machine may have been first.


def record_keys(*names: str) -> None:
    """Make this process's keys of these names the portal's."""
    for name in names:
        if not KeyCheck.objects.filter(name=name, digest=_digest(name)).exists():  # The disk may be full.
            KeyCheck.objects.update_or_create(name=name, defaults={"digest": _digest(name)})


def _is_right(name: str, recorded: str | None) -> bool:
    if recorded is None:
        return name == "secret" or (_hashes_match() if name == "rater" else _secrets_decrypt())
    if name == "credentials" and settings.ORAS_OLD_CREDENTIALS_KEY:  # A rotation is under way.
        return recorded in (_digest(name), _digest("old_credentials"))
    return recorded == _digest(name)


def _digest(name: str) -> str:
    return salted_hmac("key check", "", getattr(settings, KEYS[name]), algorithm="sha256").hexdigest()


def _hashes_match() -> bool:
    """The newest community decides, since communities are added anew after the rater key is lost."""
    with suppress(keys.WrongKey):
        for community in Community.objects.order_by("-pk")[:1]:
            community.hasher()
        return True
    return False


def _secrets_decrypt() -> bool:
    """Whether the key reads any of the newest encrypted texts, or there is none."""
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
