import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import oras.models.sites


class Migration(migrations.Migration):
    dependencies = [
        ("allauth_idp_oidc", "0003_client_allow_uri_wildcards"),
        ("communities", "0009_imports"),
        ("oras", "0005_keep_existing_portals_open"),
    ]

    operations = [
        migrations.CreateModel(
            name="IdTokenKey",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("public_jwk", models.JSONField()),
                ("encrypted_pem", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="Site",
            fields=[
                (
                    "client",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="site",
                        serialize=False,
                        to="allauth_idp_oidc.client",
                    ),
                ),
                ("salt", models.CharField(default=oras.models.sites.random_id, max_length=32)),
                ("webhook_url", models.TextField(blank=True)),
                ("encrypted_webhook_secret", models.TextField()),
                ("allow_private", models.BooleanField(default=False)),
                (
                    "community",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="sites",
                        to="communities.community",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Delivery",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("message_id", models.CharField(default=oras.models.sites.random_id, max_length=32)),
                (
                    "event",
                    models.CharField(
                        choices=[
                            ("reputation.changed", "Reputation changed"),
                            ("access.ended", "Access ended"),
                        ],
                        max_length=30,
                    ),
                ),
                ("sub", models.CharField(db_index=True, max_length=32)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("due_at", models.DateTimeField(default=django.utils.timezone.now, null=True)),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("error", models.TextField(blank=True)),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="deliveries", to="oras.site"
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("due_at", None), _negated=True),
                        fields=["site", "due_at"],
                        name="deliveries_due",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="SiteGrant",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("granted_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("covers", models.JSONField(default=list)),
                ("communities", models.JSONField(default=list)),
                ("looked_up_at", models.DateTimeField(null=True)),
                ("announced", models.JSONField(null=True)),
                ("waiting_since", models.DateTimeField(null=True)),
                ("fingerprint", models.CharField(blank=True, max_length=32)),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="grants", to="oras.site"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="site_grants",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("site", "user"), name="one_grant_per_site")],
            },
        ),
    ]
