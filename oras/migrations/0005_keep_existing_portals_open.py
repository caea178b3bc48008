"""A portal that is in use goes on as before: anyone signed in may look up, and its past is not news."""

from typing import Any

from django.db import migrations
from django.db.models import Max


def keep_open(apps: Any, schema_editor: Any) -> None:
    users = apps.get_model("oras", "User").objects
    states = apps.get_model("communities", "CommunityState").objects
    if not users.exists() and not states.exists():
        return
    apps.get_model("oras", "PortalSettings").objects.update_or_create(
        pk=1, defaults={"look_ups_need": "sign-in"}
    )
    # The users without a password are those that `apikey` made. They keep working if the setting is changed.
    users.exclude(password__startswith="!").update(approved=False)
    last_id = apps.get_model("communities", "Feedback").objects.aggregate(last=Max("pk", default=0))["last"]
    for state in states.all():
        apps.get_model("oras", "CommunityWatch").objects.get_or_create(
            community_id=state.pk, defaults={"revision": state.revision, "last_feedback_id": last_id}
        )


class Migration(migrations.Migration):
    dependencies = [("oras", "0004_mail_audit_and_access")]
    operations = [migrations.RunPython(keep_open, migrations.RunPython.noop)]
