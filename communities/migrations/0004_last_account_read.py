from typing import Any

from django.db import migrations, models


def move_from_members_cursor(apps: Any, schema_editor: Any) -> None:
    """Only the partner protocol has a members feed. For other adapters the cursor held a primary key."""
    for state in apps.get_model("communities", "CommunityState").objects.exclude(community__adapter="oras"):
        if state.members_cursor.isdecimal():
            state.last_account_read, state.members_cursor = int(state.members_cursor), ""
            state.save()


class Migration(migrations.Migration):
    dependencies = [("communities", "0003_labels")]

    operations = [
        migrations.AddField("communitystate", "last_account_read", models.BigIntegerField(default=0)),
        migrations.RunPython(move_from_members_cursor, migrations.RunPython.noop),
    ]
