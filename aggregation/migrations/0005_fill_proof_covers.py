from datetime import datetime
from typing import Any

from django.db import migrations

NO_ACCOUNT = 0


def covers(apps: Any, ratee_id: int, made: datetime) -> list[int]:
    """The accounts that were shared when a proof was made. One that had ended covers an id that nobody has."""
    entries = apps.get_model("communities", "Consent").objects.filter(ratee=ratee_id)
    before, since = (
        set(part.values_list("community_slug", "action"))
        for part in (entries.filter(at__lt=made), entries.filter(at__gte=made))
    )
    if any(action in ("withdrawn", "ended", "disowned") for _, action in since):
        return [NO_ACCOUNT]
    accounts = apps.get_model("communities", "Account").objects.filter(ratee=ratee_id)
    return [
        pk
        for pk, slug, paused in accounts.values_list("pk", "community__slug", "paused")
        if (slug, "given") in before and (not paused or (slug, "paused") in since)
    ]


def fill(apps: Any, schema_editor: Any) -> None:
    for model, made in ("Certificate", "issued_at"), ("PublicProfile", "published_at"):
        proofs = apps.get_model("aggregation", model).objects
        for pk, ratee_id, moment in list(proofs.values_list("pk", "ratee_id", made)):
            if moment:
                proofs.filter(pk=pk).update(covers=covers(apps, ratee_id, moment))


class Migration(migrations.Migration):
    dependencies = [("aggregation", "0004_proof_covers")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
