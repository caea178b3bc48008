import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("communities", "0004_last_account_read"),
        ("oras", "0003_labels"),
    ]

    operations = [
        migrations.CreateModel(
            name="CommunityWatch",
            fields=[
                (
                    "community",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="watch",
                        serialize=False,
                        to="communities.community",
                    ),
                ),
                ("revision", models.BigIntegerField(default=0)),
                ("last_feedback_id", models.BigIntegerField(default=0)),
                ("failing", models.BooleanField(default=False)),
            ],
        ),
        migrations.AddField(
            model_name="portalsettings",
            name="contact",
            field=models.TextField(
                blank=True,
                help_text="Plain text. An empty line starts a paragraph, and a line that begins with # is a heading.",
                verbose_name="contact",
            ),
        ),
        migrations.AddField(
            model_name="portalsettings",
            name="look_ups_need",
            field=models.CharField(
                choices=[
                    ("sign-in", "Only a sign-in"),
                    ("address", "A verified address, or an admin's approval"),
                    ("approval", "An admin's approval"),
                ],
                default="address",
                help_text="It holds for pages and the API. Users whom an admin or a command adds are approved.",
                max_length=10,
                verbose_name="look-ups need",
            ),
        ),
        migrations.AddField(
            model_name="portalsettings",
            name="privacy_notice",
            field=models.TextField(
                blank=True,
                help_text="Plain text. An empty line starts a paragraph, and a line that begins with # is a heading.",
                verbose_name="privacy notice",
            ),
        ),
        migrations.AddField(
            model_name="portalsettings",
            name="terms",
            field=models.TextField(
                blank=True,
                help_text="Plain text. An empty line starts a paragraph, and a line that begins with # is a heading.",
                verbose_name="terms",
            ),
        ),
        migrations.AddField(
            model_name="portalsettings",
            name="two_factor_required",
            field=models.BooleanField(
                default=False,
                help_text="Those who lack it are asked to set it up before they can do anything else, you too.",
                verbose_name="admins and managers need two-factor sign-in",
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="approved",
            field=models.BooleanField(
                default=True,
                help_text="May look people up, whatever the portal's settings ask of other users.",
                verbose_name="approved",
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="last_digest_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="user",
            name="muted_mail",
            field=models.JSONField(default=list, editable=False),
        ),
        migrations.CreateModel(
            name="AuditEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, verbose_name="when"
                    ),
                ),
                ("by_command", models.BooleanField(default=False, verbose_name="command line")),
                ("action", models.TextField(verbose_name="action")),
                ("community", models.CharField(blank=True, max_length=100, verbose_name="community")),
                (
                    "actor",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="audit_entries",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "subject",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="audit_mentions",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="concerns",
                    ),
                ),
            ],
            options={
                "verbose_name": "audit entry",
                "verbose_name_plural": "audit log",
                "ordering": ["-pk"],
                "default_permissions": ["view"],
            },
        ),
        migrations.CreateModel(
            name="Notification",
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
                            ("negative", "New negative ratings"),
                            ("account", "Accounts that communities attach to you"),
                            ("proof", "Revoked certificates and badges"),
                            ("dispute", "Decided disputes"),
                            ("approval", "Approval for look-ups"),
                            ("pulls", "Pulls that fail or recover"),
                            ("report", "New reports"),
                        ],
                        max_length=20,
                    ),
                ),
                ("encrypted_text", models.TextField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="notifications",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="QueuedMail",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("encrypted_message", models.TextField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("due_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("attempts", models.PositiveIntegerField(default=0)),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="queued_mail",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
    ]
