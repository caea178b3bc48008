import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import aggregation.models.proof


class Migration(migrations.Migration):
    dependencies = [
        ("aggregation", "0006_sites"),
        ("communities", "0009_imports"),
    ]

    operations = [
        migrations.CreateModel(
            name="Unlisted",
            fields=[
                (
                    "ratee",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="unlisted",
                        serialize=False,
                        to="communities.ratee",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ProofRequest",
            fields=[
                ("covers", models.JSONField(default=list)),
                (
                    "id",
                    models.CharField(
                        default=aggregation.models.proof.unguessable,
                        max_length=24,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                (
                    "link",
                    models.CharField(
                        default=aggregation.models.proof.unguessable, max_length=24, unique=True
                    ),
                ),
                ("words", models.CharField(max_length=200)),
                ("amount", models.FloatField(null=True)),
                ("made_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                (
                    "answer",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("approved", "Approved"),
                            ("declined", "Declined"),
                            ("taken_back", "Taken Back"),
                        ],
                        max_length=10,
                    ),
                ),
                ("answered_at", models.DateTimeField(null=True)),
                (
                    "ratee",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="proof_requests",
                        to="communities.ratee",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
