from typing import Any

from django.db import migrations


def forget_last_account_read(apps: Any, schema_editor: Any) -> None:
    """Only the partner protocol has a members feed. For other adapters the cursor held a primary key."""
    states = apps.get_model("communities", "CommunityState").objects.exclude(community__adapter="oras")
    states.update(members_cursor="")


class Migration(migrations.Migration):
    dependencies = [("communities", "0003_labels")]

    operations = [migrations.RunPython(forget_last_account_read, migrations.RunPython.noop)]
