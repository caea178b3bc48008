import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import oras.models.users


class Migration(migrations.Migration):
    dependencies = [
        ("oras", "0006_sites"),
    ]

    operations = [
        migrations.AddField(
            model_name="site",
            name="pkce_optional",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="site",
            name="webhooks_disabled_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="site",
            name="webhooks_failing_since",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="site",
            name="webhooks_paused_until",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="user",
            name="sub_seed",
            field=models.CharField(default=oras.models.users.random_id, editable=False, max_length=32),
        ),
        migrations.AlterField(
            model_name="notification",
            name="kind",
            field=models.CharField(
                choices=[
                    ("negative", "New negative ratings"),
                    ("account", "Accounts that communities attach to you"),
                    ("proof", "Revoked certificates and badges"),
                    ("dispute", "Decided disputes"),
                    ("approval", "Approval for look-ups"),
                    ("site", "Sites that lose their connection"),
                    ("pulls", "Pulls that fail or recover"),
                    ("report", "New reports"),
                    ("webhooks", "Webhooks that are disabled"),
                ],
                max_length=20,
            ),
        ),
        migrations.CreateModel(
            name="EndedGrant",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("ended_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("user", "You ended its access."),
                            ("site", "The site ended the connection."),
                            ("broken", "The connection was not completed, or it stopped working."),
                            ("security", "Its access was ended to protect your account."),
                        ],
                        max_length=10,
                    ),
                ),
                ("communities", models.JSONField()),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="ended_grants",
                        to="oras.site",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="ended_site_grants",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ReplacedSecrets",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("client_secret_hash", models.CharField(blank=True, max_length=200)),
                ("encrypted_webhook_secret", models.TextField()),
                ("expires_at", models.DateTimeField()),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="replaced_secrets",
                        to="oras.site",
                    ),
                ),
            ],
        ),
    ]
