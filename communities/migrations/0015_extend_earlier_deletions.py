"""Extend the withdrawals of users who were deleted before this release to every community, as promised.

Their addresses are gone, so each hash is kept with the salt of the community that it was made for.
"""

from typing import Any

from django.db import migrations
from django.db.models import F

from communities.db.keys import hasher


def extend(apps: Any, schema_editor: Any) -> None:
    holds = apps.get_model("communities", "Hold").objects
    holds = holds.filter(kind="withdrawn", ratee=None, key=F("address_key"))
    left = set(holds.values_list("community__salt", "key"))
    verified = apps.get_model("communities", "Address").objects.filter(verified=True)
    for salt in {salt for salt, _ in left}:  # Whoever has signed up again decides for themselves.
        left -= {
            (salt, key) for key in map(hasher(salt, "address"), verified.values_list("email", flat=True))
        }
    withdrawal = apps.get_model("communities", "PortalWithdrawal")
    withdrawal.objects.bulk_create(withdrawal(salt=salt, key=key) for salt, key in sorted(left))


class Migration(migrations.Migration):
    dependencies = [("communities", "0014_new_accounts_and_portal_withdrawals")]

    operations = [migrations.RunPython(extend, migrations.RunPython.noop)]
