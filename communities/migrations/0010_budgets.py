import django.core.validators
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("communities", "0009_imports"),
    ]

    operations = [
        migrations.CreateModel(
            name="Budget",
            fields=[
                ("service", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("spent", models.JSONField(default=dict)),
                ("reported_limit", models.BigIntegerField(null=True)),
                ("paused_until", models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
        migrations.AddField(
            model_name="account",
            name="full_read_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="account",
            name="read_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="account",
            name="retry_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="community",
            name="requests_per_day",
            field=models.PositiveIntegerField(
                blank=True,
                help_text="The budget for reading linked accounts. Leave it empty for the service's usual quota.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(100),
                    django.core.validators.MaxValueValidator(100000000),
                ],
                verbose_name="requests a day",
            ),
        ),
        migrations.AddField(
            model_name="community",
            name="restricted",
            field=models.BooleanField(
                default=False,
                help_text="Keeps it out of public profiles, badges, certificates and sites, and fits no model to it. For a service whose licence forbids those.",
                verbose_name="only for signed-in look-ups",
            ),
        ),
        migrations.AddField(
            model_name="historicalcommunity",
            name="requests_per_day",
            field=models.PositiveIntegerField(
                blank=True,
                help_text="The budget for reading linked accounts. Leave it empty for the service's usual quota.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(100),
                    django.core.validators.MaxValueValidator(100000000),
                ],
                verbose_name="requests a day",
            ),
        ),
        migrations.AddField(
            model_name="historicalcommunity",
            name="restricted",
            field=models.BooleanField(
                default=False,
                help_text="Keeps it out of public profiles, badges, certificates and sites, and fits no model to it. For a service whose licence forbids those.",
                verbose_name="only for signed-in look-ups",
            ),
        ),
    ]
