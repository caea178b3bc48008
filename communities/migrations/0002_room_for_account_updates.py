"""Every write of feedback updates its account. PostgreSQL leaves the indexes alone if the page has room."""

from collections.abc import Callable
from typing import Any

from django.db import migrations


def on_postgresql(sql: str) -> Callable[[Any, Any], None]:
    def run(apps: Any, editor: Any) -> None:
        if editor.connection.vendor == "postgresql":
            editor.execute(sql)

    return run


class Migration(migrations.Migration):
    dependencies = [("communities", "0001_initial")]
    operations = [
        migrations.RunPython(
            on_postgresql("ALTER TABLE communities_account SET (fillfactor = 50)"),
            on_postgresql("ALTER TABLE communities_account RESET (fillfactor)"),
        )
    ]
