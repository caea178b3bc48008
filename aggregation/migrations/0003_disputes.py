import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("aggregation", "0002_clearer_names"),
        ("communities", "0005_dated_outcomes"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Dispute",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("rating", "Rating"),
                            ("comment", "Comment"),
                            ("reply", "Reply"),
                            ("statement", "Statement"),
                            ("handle", "Handle"),
                        ],
                        max_length=10,
                    ),
                ),
                ("reference", models.CharField(blank=True, max_length=255)),
                ("opened_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("complaint", models.CharField(max_length=1000, verbose_name="What is wrong with it?")),
                (
                    "decision",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("kept", "Keep it"),
                            ("hidden", "Hide the text"),
                            ("left_out", "Leave the rating out"),
                        ],
                        max_length=10,
                        verbose_name="Decision",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=1000, verbose_name="Reason")),
                ("decided_at", models.DateTimeField(null=True)),
                (
                    "account",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="disputes",
                        to="communities.account",
                    ),
                ),
                (
                    "opened_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="disputes",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "profile",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="disputes",
                        to="aggregation.publicprofile",
                    ),
                ),
                (
                    "statement",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="disputes",
                        to="aggregation.statement",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
                "indexes": [
                    models.Index(
                        condition=models.Q(("decision", "left_out")),
                        fields=["account", "reference"],
                        name="ratings_left_out",
                    )
                ],
            },
        ),
    ]
