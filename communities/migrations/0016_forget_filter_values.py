"""Take the values out of the recorded --only and --skip options, wherever they may name a person."""

from typing import Any

from django.db import migrations


def forget(apps: Any, schema_editor: Any) -> None:
    for each in apps.get_model("communities", "Import").objects.filter(
        options__has_any_keys=["only", "skip"]
    ):
        impersonal = {each.columns.get(field, "").casefold() for field in ("value", "role", "currency")}
        for name in each.options.keys() & {"only", "skip"}:
            conditions = (condition.partition("=") for condition in each.options[name])
            each.options[name] = [
                f"{column}={value if column.casefold() in impersonal else '…'}"
                for column, _, value in conditions
            ]
        each.save(update_fields=["options"])


class Migration(migrations.Migration):
    dependencies = [("communities", "0015_extend_earlier_deletions")]

    operations = [migrations.RunPython(forget, migrations.RunPython.noop)]
