from typing import Any

from django.db import migrations


def fill(apps: Any, schema_editor: Any) -> None:
    """Restrict eBay, and count each linked account as read when its community last was."""
    apps.get_model("communities", "Community").objects.filter(adapter="ebay").update(restricted=True)
    linked = apps.get_model("communities", "Account").objects.filter(basis="ratee", backfill_due=False)
    for state in apps.get_model("communities", "CommunityState").objects.all():
        linked.filter(community=state.pk).update(read_at=state.synced_at)
        if apps.get_model("communities", "Community").objects.get(pk=state.pk).restricted:
            state.revision += 1  # The next pass then drops its fit.
            state.settings_revision = state.revision
            state.save()


class Migration(migrations.Migration):
    dependencies = [("communities", "0010_budgets")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
