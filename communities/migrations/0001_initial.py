import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import communities.models.community


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Community",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "slug",
                    models.CharField(
                        help_text="The community's name in queries, as in slug:member-id. It cannot be changed later.",
                        max_length=50,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[a-z0-9][a-z0-9_-]*\\Z", "Use small letters, digits, - and _."
                            )
                        ],
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                (
                    "adapter",
                    models.CharField(
                        blank=True, choices=communities.models.community.adapter_choices, max_length=30
                    ),
                ),
                ("url", models.CharField(blank=True, max_length=500, verbose_name="base URL")),
                ("encrypted_token", models.TextField(blank=True, editable=False)),
                (
                    "options",
                    models.JSONField(blank=True, default=dict, help_text="The adapter's own settings."),
                ),
                (
                    "allow_private",
                    models.BooleanField(
                        default=False,
                        help_text="Lets this community live on a private or loopback address, over plain HTTP too.",
                        verbose_name="allow a private address",
                    ),
                ),
                (
                    "pull_minutes",
                    models.PositiveIntegerField(
                        default=15,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(525600),
                        ],
                        verbose_name="minutes between pulls",
                    ),
                ),
                (
                    "time_zone",
                    models.CharField(
                        default="UTC",
                        help_text="For files' times without one.",
                        max_length=64,
                        validators=[communities.models.community.validate_time_zone],
                    ),
                ),
                (
                    "default_weight",
                    models.FloatField(
                        default=1,
                        help_text="Its weight in the global score where a query names none. 0 leaves it out.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                    ),
                ),
                (
                    "gamma",
                    models.FloatField(
                        default=400,
                        help_text="A deal's size counts as tanh(amount / gamma): 0.76 at this amount, 0.96 at twice it.",
                        validators=[
                            django.core.validators.MinValueValidator(1e-09),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="typical large deal (gamma)",
                    ),
                ),
                (
                    "reputation_mapping",
                    models.CharField(
                        choices=[("linear", "Linear"), ("log", "Logarithmic, for counts")],
                        default="linear",
                        max_length=10,
                        verbose_name="rater reputation",
                    ),
                ),
                ("reputation_low", models.FloatField(default=0, verbose_name="no credibility at")),
                ("reputation_high", models.FloatField(default=1, verbose_name="full credibility at")),
                ("anchor_keys", models.JSONField(default=list, editable=False)),
                (
                    "salt",
                    models.CharField(
                        default=communities.models.community.new_salt, editable=False, max_length=32
                    ),
                ),
                ("key_check", models.BigIntegerField(editable=False)),
                (
                    "managers",
                    models.ManyToManyField(
                        blank=True,
                        help_text="They can change this community's settings and lookup table, and import into it.",
                        related_name="managed_communities",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "communities",
                "ordering": ["slug"],
            },
        ),
        migrations.CreateModel(
            name="CommunityState",
            fields=[
                (
                    "community",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="state",
                        serialize=False,
                        to="communities.community",
                    ),
                ),
                ("revision", models.BigIntegerField(default=0)),
                ("settings_revision", models.BigIntegerField(default=0)),
                ("members_cursor", models.TextField(blank=True)),
                ("feedback_cursor", models.TextField(blank=True)),
                ("due_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("full_read_due_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("synced_at", models.DateTimeField(null=True)),
                ("failures", models.PositiveIntegerField(default=0)),
                ("last_error", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="Account",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("member_id", models.CharField(max_length=255)),
                ("key", models.BigIntegerField()),
                ("email", models.CharField(blank=True, max_length=255)),
                ("name", models.CharField(blank=True, max_length=255)),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("partner", "The community's members feed"),
                            ("file", "Attested with an imported file"),
                            ("ratee", "The ratee in person"),
                        ],
                        max_length=10,
                    ),
                ),
                ("paused", models.BooleanField(default=False)),
                ("revision", models.BigIntegerField(default=0)),
                ("rewritten", models.BigIntegerField(default=0)),
                ("backfill_due", models.BooleanField(default=True)),
                ("cursor", models.TextField(blank=True)),
                ("encrypted_credentials", models.TextField(blank=True)),
                ("last_error", models.TextField(blank=True)),
                (
                    "community",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="accounts",
                        to="communities.community",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="DealSize",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "currency",
                    models.CharField(
                        max_length=10,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[^a-z\\s]+\\Z", "Use capitals, as in EUR."
                            )
                        ],
                    ),
                ),
                (
                    "gamma",
                    models.FloatField(
                        default=400,
                        help_text="A deal's size counts as tanh(amount / gamma): 0.76 at this amount, 0.96 at twice it.",
                        validators=[
                            django.core.validators.MinValueValidator(1e-09),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="typical large deal (gamma)",
                    ),
                ),
                (
                    "community",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="deal_sizes",
                        to="communities.community",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Feedback",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("external_id", models.CharField(max_length=255)),
                ("pulled", models.BooleanField()),
                ("value", models.CharField(max_length=100)),
                ("time", models.FloatField()),
                ("rater_key", models.BigIntegerField(null=True)),
                ("rater_reputation", models.FloatField(null=True)),
                ("amount", models.FloatField(null=True)),
                ("currency", models.CharField(blank=True, max_length=10)),
                ("role", models.CharField(blank=True, max_length=6)),
                ("dimensions", models.JSONField(null=True)),
                ("comment", models.TextField(blank=True)),
                ("reply", models.TextField(blank=True, db_default="")),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="feedback",
                        to="communities.account",
                    ),
                ),
                (
                    "community",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="feedback",
                        to="communities.community",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "feedback",
            },
        ),
        migrations.CreateModel(
            name="HistoricalCommunity",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "slug",
                    models.CharField(
                        db_index=True,
                        help_text="The community's name in queries, as in slug:member-id. It cannot be changed later.",
                        max_length=50,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[a-z0-9][a-z0-9_-]*\\Z", "Use small letters, digits, - and _."
                            )
                        ],
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                (
                    "adapter",
                    models.CharField(
                        blank=True, choices=communities.models.community.adapter_choices, max_length=30
                    ),
                ),
                ("url", models.CharField(blank=True, max_length=500, verbose_name="base URL")),
                (
                    "options",
                    models.JSONField(blank=True, default=dict, help_text="The adapter's own settings."),
                ),
                (
                    "allow_private",
                    models.BooleanField(
                        default=False,
                        help_text="Lets this community live on a private or loopback address, over plain HTTP too.",
                        verbose_name="allow a private address",
                    ),
                ),
                (
                    "pull_minutes",
                    models.PositiveIntegerField(
                        default=15,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(525600),
                        ],
                        verbose_name="minutes between pulls",
                    ),
                ),
                (
                    "time_zone",
                    models.CharField(
                        default="UTC",
                        help_text="For files' times without one.",
                        max_length=64,
                        validators=[communities.models.community.validate_time_zone],
                    ),
                ),
                (
                    "default_weight",
                    models.FloatField(
                        default=1,
                        help_text="Its weight in the global score where a query names none. 0 leaves it out.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                    ),
                ),
                (
                    "gamma",
                    models.FloatField(
                        default=400,
                        help_text="A deal's size counts as tanh(amount / gamma): 0.76 at this amount, 0.96 at twice it.",
                        validators=[
                            django.core.validators.MinValueValidator(1e-09),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="typical large deal (gamma)",
                    ),
                ),
                (
                    "reputation_mapping",
                    models.CharField(
                        choices=[("linear", "Linear"), ("log", "Logarithmic, for counts")],
                        default="linear",
                        max_length=10,
                        verbose_name="rater reputation",
                    ),
                ),
                ("reputation_low", models.FloatField(default=0, verbose_name="no credibility at")),
                ("reputation_high", models.FloatField(default=1, verbose_name="full credibility at")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical community",
                "verbose_name_plural": "historical communities",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalDealSize",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "currency",
                    models.CharField(
                        max_length=10,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[^a-z\\s]+\\Z", "Use capitals, as in EUR."
                            )
                        ],
                    ),
                ),
                (
                    "gamma",
                    models.FloatField(
                        default=400,
                        help_text="A deal's size counts as tanh(amount / gamma): 0.76 at this amount, 0.96 at twice it.",
                        validators=[
                            django.core.validators.MinValueValidator(1e-09),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="typical large deal (gamma)",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "community",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="communities.community",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical deal size",
                "verbose_name_plural": "historical deal sizes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Lease",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("job", models.CharField(max_length=20)),
                ("holder", models.UUIDField()),
                ("until", models.DateTimeField()),
                (
                    "community",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="leases",
                        to="communities.community",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LookupTable",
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
                        choices=[("overall", "Overall ratings"), ("detailed", "Detailed ratings")],
                        default="overall",
                        help_text="Without a table of their own, detailed ratings use the overall one.",
                        max_length=10,
                        verbose_name="used for",
                    ),
                ),
                (
                    "community",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tables",
                        to="communities.community",
                    ),
                ),
            ],
            options={
                "ordering": ["community__slug", "-kind"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalOutcome",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                (
                    "name",
                    models.CharField(help_text="The rating as the community spells it.", max_length=100),
                ),
                (
                    "value",
                    models.FloatField(
                        help_text="From 0 to 1.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="number",
                    ),
                ),
                (
                    "polarity",
                    models.SmallIntegerField(
                        blank=True,
                        choices=[(1, "Positive"), (0, "Neutral"), (-1, "Negative")],
                        help_text="Left empty, it is positive above 0.5, neutral at 0.5 and negative below.",
                        null=True,
                    ),
                ),
                (
                    "spellings",
                    models.TextField(
                        blank=True, help_text="One on each line.", verbose_name="other spellings"
                    ),
                ),
                (
                    "low",
                    models.FloatField(
                        blank=True, help_text="For continuous ratings.", null=True, verbose_name="band from"
                    ),
                ),
                (
                    "high",
                    models.FloatField(
                        blank=True,
                        help_text="Where two bands touch, the higher one has the boundary.",
                        null=True,
                        verbose_name="band to",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "table",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="communities.lookuptable",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical outcome",
                "verbose_name_plural": "historical outcomes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Outcome",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(help_text="The rating as the community spells it.", max_length=100),
                ),
                (
                    "value",
                    models.FloatField(
                        help_text="From 0 to 1.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="number",
                    ),
                ),
                (
                    "polarity",
                    models.SmallIntegerField(
                        blank=True,
                        choices=[(1, "Positive"), (0, "Neutral"), (-1, "Negative")],
                        help_text="Left empty, it is positive above 0.5, neutral at 0.5 and negative below.",
                        null=True,
                    ),
                ),
                (
                    "spellings",
                    models.TextField(
                        blank=True, help_text="One on each line.", verbose_name="other spellings"
                    ),
                ),
                (
                    "low",
                    models.FloatField(
                        blank=True, help_text="For continuous ratings.", null=True, verbose_name="band from"
                    ),
                ),
                (
                    "high",
                    models.FloatField(
                        blank=True,
                        help_text="Where two bands touch, the higher one has the boundary.",
                        null=True,
                        verbose_name="band to",
                    ),
                ),
                (
                    "table",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="outcomes",
                        to="communities.lookuptable",
                    ),
                ),
            ],
            options={
                "ordering": ["-value", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Ratee",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "user",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="ratee",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Hold",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.BigIntegerField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("paused", "Paused"),
                            ("withdrawn", "Withdrawn"),
                            ("disowned", "Disowned"),
                            ("refused", "Refused"),
                        ],
                        max_length=10,
                    ),
                ),
                ("address_key", models.BigIntegerField(db_index=True, default=0)),
                (
                    "community",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="holds",
                        to="communities.community",
                    ),
                ),
                (
                    "ratee",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="holds",
                        to="communities.ratee",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Consent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("community_slug", models.CharField(blank=True, max_length=50)),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("given", "Sharing began"),
                            ("ended", "Sharing ended"),
                            ("paused", "Paused"),
                            ("resumed", "Resumed"),
                            ("withdrawn", "Withdrawn and erased"),
                            ("allowed", "Allowed again"),
                            ("disowned", "Account disowned"),
                            ("stated", "Statement published"),
                            ("unstated", "Statement removed"),
                            ("vouched", "Vouch given"),
                            ("unvouched", "Vouch taken back"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("partner", "The community's members feed"),
                            ("file", "Attested with an imported file"),
                            ("ratee", "The ratee in person"),
                        ],
                        max_length=10,
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "ratee",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="consents",
                        to="communities.ratee",
                    ),
                ),
            ],
            options={
                "ordering": ["at", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Address",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("email", models.CharField(max_length=255, unique=True)),
                ("verified", models.BooleanField(default=False)),
                (
                    "ratee",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="addresses",
                        to="communities.ratee",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="account",
            name="ratee",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="accounts", to="communities.ratee"
            ),
        ),
        migrations.CreateModel(
            name="SetAside",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reference", models.CharField(max_length=255)),
                ("reason", models.TextField()),
                ("content", models.TextField(blank=True)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "account",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="set_aside",
                        to="communities.account",
                    ),
                ),
                (
                    "community",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="set_aside",
                        to="communities.community",
                    ),
                ),
            ],
            options={
                "verbose_name": "record set aside",
                "verbose_name_plural": "records set aside",
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("queued", "Queued"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                        ],
                        default="draft",
                        max_length=6,
                    ),
                ),
                ("options", models.JSONField(default=dict)),
                ("dry_run", models.BooleanField(default=False)),
                ("progress", models.FloatField(default=0)),
                ("report", models.JSONField(null=True)),
                ("error", models.TextField(blank=True)),
                (
                    "community",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="uploads",
                        to="communities.community",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="UploadChunk",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("content", models.BinaryField()),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="chunks",
                        to="communities.upload",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="community",
            constraint=models.CheckConstraint(
                condition=models.Q(("default_weight__range", (0, 1000000))), name="community_weight_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="community",
            constraint=models.CheckConstraint(
                condition=models.Q(("gamma__gt", 0)), name="community_gamma_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="community",
            constraint=models.CheckConstraint(
                condition=models.Q(("pull_minutes__gt", 0)), name="community_pulls_apart"
            ),
        ),
        migrations.AddConstraint(
            model_name="community",
            constraint=models.CheckConstraint(
                condition=models.Q(("reputation_low__lt", models.F("reputation_high"))),
                name="community_reputation_range",
                violation_error_message="Full credibility must be at a higher reputation than none.",
            ),
        ),
        migrations.AddConstraint(
            model_name="community",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("adapter", ""), ("url", "")),
                    models.Q(models.Q(("adapter", ""), _negated=True), models.Q(("url", ""), _negated=True)),
                    _connector="OR",
                ),
                name="community_url_with_adapter",
                violation_error_message="An adapter needs a base URL, and a base URL needs an adapter.",
            ),
        ),
        migrations.AddConstraint(
            model_name="dealsize",
            constraint=models.UniqueConstraint(
                fields=("community", "currency"), name="one_gamma_per_currency"
            ),
        ),
        migrations.AddConstraint(
            model_name="dealsize",
            constraint=models.CheckConstraint(
                condition=models.Q(("gamma__gt", 0)), name="deal_size_gamma_positive"
            ),
        ),
        migrations.AddIndex(
            model_name="feedback",
            index=models.Index(fields=["account", "time"], name="feedback_by_time"),
        ),
        migrations.AddIndex(
            model_name="feedback",
            index=models.Index(fields=["account", "id"], name="feedback_by_arrival"),
        ),
        migrations.AddConstraint(
            model_name="feedback",
            constraint=models.UniqueConstraint(
                fields=("community", "external_id"), name="one_feedback_per_id"
            ),
        ),
        migrations.AddConstraint(
            model_name="feedback",
            constraint=models.CheckConstraint(
                condition=models.Q(("external_id", ""), _negated=True), name="feedback_has_id"
            ),
        ),
        migrations.AddConstraint(
            model_name="feedback",
            constraint=models.CheckConstraint(
                condition=models.Q(("value", ""), _negated=True), name="feedback_has_value"
            ),
        ),
        migrations.AddConstraint(
            model_name="feedback",
            constraint=models.CheckConstraint(
                condition=models.Q(("time__range", (0, 253402300799))), name="feedback_time_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="feedback",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gte", 0)), name="feedback_amount_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="feedback",
            constraint=models.CheckConstraint(
                condition=models.Q(("role__in", ["", "seller", "buyer"])), name="feedback_role_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="lease",
            constraint=models.UniqueConstraint(fields=("community", "job"), name="one_lease_per_job"),
        ),
        migrations.AddConstraint(
            model_name="lookuptable",
            constraint=models.UniqueConstraint(fields=("community", "kind"), name="one_table_per_kind"),
        ),
        migrations.AddConstraint(
            model_name="outcome",
            constraint=models.UniqueConstraint(fields=("table", "name"), name="one_outcome_per_name"),
        ),
        migrations.AddConstraint(
            model_name="outcome",
            constraint=models.CheckConstraint(
                condition=models.Q(("name", ""), _negated=True), name="outcome_named"
            ),
        ),
        migrations.AddConstraint(
            model_name="outcome",
            constraint=models.CheckConstraint(
                condition=models.Q(("value__range", (0, 1))), name="outcome_value_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="outcome",
            constraint=models.CheckConstraint(
                condition=models.Q(("polarity", None), ("polarity__range", (-1, 1)), _connector="OR"),
                name="outcome_polarity_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="outcome",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("high", None), ("low", None)),
                    models.Q(("high__isnull", False), ("low__isnull", False), ("low__lt", models.F("high"))),
                    _connector="OR",
                ),
                name="outcome_band_whole",
                violation_error_message="A band needs both ends, and runs from the lower to the higher.",
            ),
        ),
        migrations.AddConstraint(
            model_name="hold",
            constraint=models.UniqueConstraint(
                fields=("community", "key", "kind", "address_key"), name="one_hold_per_key"
            ),
        ),
        migrations.AddIndex(
            model_name="account",
            index=models.Index(
                condition=models.Q(("backfill_due", True)), fields=["community"], name="accounts_to_backfill"
            ),
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.UniqueConstraint(
                fields=("community", "member_id"), name="one_account_per_member"
            ),
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.UniqueConstraint(fields=("community", "key"), name="one_account_per_key"),
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.CheckConstraint(
                condition=models.Q(("member_id", ""), _negated=True), name="account_has_member_id"
            ),
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.CheckConstraint(
                condition=models.Q(("basis__in", ["partner", "file", "ratee"])), name="account_basis_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.CheckConstraint(
                condition=models.Q(("rewritten__lte", models.F("revision"))),
                name="account_revisions_in_order",
            ),
        ),
        migrations.AddConstraint(
            model_name="setaside",
            constraint=models.UniqueConstraint(fields=("community", "reference"), name="set_aside_once"),
        ),
    ]
