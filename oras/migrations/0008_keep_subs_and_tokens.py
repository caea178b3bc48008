import hashlib
from typing import Any

from django.db import migrations
from django.db.models import CharField
from django.db.models.functions import Cast
from django.utils.crypto import salted_hmac

SESSION_SALT = "django.contrib.auth.models.AbstractBaseUser.get_session_auth_hash"


def keep_subs(apps: Any, schema_editor: Any) -> None:
    """A `sub` was derived from the user's id, so that id is the seed of every user who exists already."""
    apps.get_model("oras", "User").objects.update(sub_seed=Cast("pk", CharField()))


def untie_tokens_from_passwords(apps: Any, schema_editor: Any) -> None:
    """Take the hash of the password out of each token that still works, so that it outlasts a change.

    A token that a change has already voided keeps its hash, and so stays void.
    """
    tokens = apps.get_model("allauth_idp_oidc", "Token").objects
    tied = tokens.filter(type__in=["at", "rt"], data__has_key="user_auth_hash")
    for pk, data, password in list(tied.values_list("pk", "data", "user__password")):
        session_hash = salted_hmac(SESSION_SALT, password, algorithm="sha256").hexdigest()
        if data.pop("user_auth_hash") == hashlib.sha256(session_hash.encode()).hexdigest():
            tokens.filter(pk=pk).update(data=data)


class Migration(migrations.Migration):
    dependencies = [("oras", "0007_lasting_site_connections")]

    operations = [migrations.RunPython(keep_subs), migrations.RunPython(untie_tokens_from_passwords)]
