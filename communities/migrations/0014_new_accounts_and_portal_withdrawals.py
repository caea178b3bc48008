import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("communities", "0013_replaced_imports"),
    ]

    operations = [
        migrations.CreateModel(
            name="PendingAccount",
            fields=[
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="pending",
                        serialize=False,
                        to="communities.account",
                    ),
                ),
                ("counts_from", models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="UnannouncedAccount",
            fields=[
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="unannounced",
                        serialize=False,
                        to="communities.account",
                    ),
                ),
                ("attested_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
            ],
        ),
        migrations.AddField(
            model_name="consent",
            name="while_pending",
            field=models.BooleanField(db_default=False),
        ),
        migrations.AlterField(
            model_name="consent",
            name="action",
            field=models.CharField(
                choices=[
                    ("given", "Sharing began"),
                    ("accepted", "Account accepted"),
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
        migrations.CreateModel(
            name="PortalWithdrawal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.BigIntegerField()),
                ("salt", models.CharField(blank=True, max_length=32)),
                ("allowed", models.ManyToManyField(related_name="+", to="communities.community")),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("key", "salt"), name="one_withdrawal_per_address")
                ],
            },
        ),
    ]
