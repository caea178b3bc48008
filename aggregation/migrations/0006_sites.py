import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("aggregation", "0005_fill_proof_covers"),
        ("communities", "0009_imports"),
    ]

    operations = [
        migrations.CreateModel(
            name="PullKey",
            fields=[
                (
                    "community",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="pull_key",
                        serialize=False,
                        to="communities.community",
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
            ],
        ),
        migrations.AddField(
            model_name="lookuplog",
            name="site",
            field=models.CharField(blank=True, db_default="", max_length=100),
        ),
    ]
