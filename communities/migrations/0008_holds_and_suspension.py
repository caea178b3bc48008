import django.db.models.functions.text
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("communities", "0007_distinct_names"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="RemovedCommunity",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("slug", models.CharField(max_length=50)),
                ("source", models.TextField(blank=True)),
                ("salt", models.CharField(max_length=32)),
                ("holds", models.JSONField()),
            ],
        ),
        migrations.AddField(
            model_name="account",
            name="held_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="communitystate",
            name="removals_held",
            field=models.BooleanField(db_default=False),
        ),
        migrations.AddField(
            model_name="communitystate",
            name="suspended",
            field=models.BooleanField(db_default=False),
        ),
        migrations.AlterField(
            model_name="consent",
            name="action",
            field=models.CharField(
                choices=[
                    ("given", "Sharing began"),
                    ("ended", "Sharing ended"),
                    ("paused", "Paused"),
                    ("resumed", "Resumed"),
                    ("withdrawn", "Withdrawn and erased"),
                    ("allowed", "Allowed again"),
                    ("disowned", "Account disowned"),
                    ("blocked", "Blocked"),
                    ("moved", "Account given to another user"),
                    ("erased", "Erased by an admin"),
                    ("stated", "Statement published"),
                    ("unstated", "Statement removed"),
                    ("vouched", "Vouch given"),
                    ("unvouched", "Vouch taken back"),
                ],
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="hold",
            name="kind",
            field=models.CharField(
                choices=[
                    ("paused", "Paused"),
                    ("withdrawn", "Withdrawn"),
                    ("disowned", "Disowned"),
                    ("refused", "Refused"),
                    ("erased", "Erased"),
                    ("anonymous", "Anonymous"),
                ],
                max_length=10,
            ),
        ),
        migrations.AddIndex(
            model_name="hold",
            index=models.Index(
                condition=models.Q(("kind", "anonymous")), fields=["community"], name="erased_raters"
            ),
        ),
        migrations.AddConstraint(
            model_name="community",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.Lower("name"), name="community_name_unique"
            ),
        ),
        migrations.AddConstraint(
            model_name="removedcommunity",
            constraint=models.UniqueConstraint(fields=("slug", "salt"), name="removed_once"),
        ),
    ]
