import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("communities", "0008_holds_and_suspension"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="UnchangedRows",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("pairs", models.BinaryField()),
            ],
        ),
        migrations.AddField(
            model_name="feedback",
            name="row_number",
            field=models.IntegerField(null=True),
        ),
        migrations.AddField(
            model_name="upload",
            name="user",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.CreateModel(
            name="Import",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("file", models.CharField(max_length=255)),
                ("options", models.JSONField(default=dict)),
                ("columns", models.JSONField(default=dict)),
                ("counts", models.JSONField(default=dict)),
                ("file_key", models.BigIntegerField()),
                ("selection_key", models.BigIntegerField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("unfinished", "Unfinished"),
                            ("done", "Done"),
                            ("undoing", "Undoing"),
                            ("undone", "Undone"),
                        ],
                        default="unfinished",
                        max_length=10,
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="communities.account",
                    ),
                ),
                (
                    "community",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="imports",
                        to="communities.community",
                    ),
                ),
                (
                    "replaced_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="communities.import",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="imports",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="EarlierVersion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("external_id", models.CharField(max_length=255)),
                ("pulled", models.BooleanField()),
                ("row_number", models.IntegerField(null=True)),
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
                ("held_at", models.DateTimeField(null=True)),
                ("feedback_id", models.BigIntegerField(db_index=True)),
                ("removed", models.BooleanField()),
                ("member_key", models.BigIntegerField(null=True)),
                ("encrypted_member", models.TextField(blank=True, db_default="")),
                (
                    "account",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="earlier_versions",
                        to="communities.account",
                    ),
                ),
                (
                    "community",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="communities.community",
                    ),
                ),
                (
                    "ratee",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="earlier_versions",
                        to="communities.ratee",
                    ),
                ),
                (
                    "imported_by",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="communities.import",
                    ),
                ),
                (
                    "replaced_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="earlier_versions",
                        to="communities.import",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="feedback",
            name="imported_by",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="communities.import",
            ),
        ),
        migrations.AddField(
            model_name="setaside",
            name="imported_by",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="communities.import",
            ),
        ),
        migrations.AddIndex(
            model_name="feedback",
            index=models.Index(
                condition=models.Q(("pulled", False)),
                fields=["community", "imported_by"],
                name="feedback_from_files",
            ),
        ),
        migrations.AddField(
            model_name="unchangedrows",
            name="found_by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="unchanged_rows",
                to="communities.import",
            ),
        ),
        migrations.AddIndex(
            model_name="earlierversion",
            index=models.Index(fields=["community", "external_id"], name="earlier_versions_by_id"),
        ),
        migrations.AddIndex(
            model_name="earlierversion",
            index=models.Index(
                condition=models.Q(("member_key__isnull", False)),
                fields=["community", "member_key"],
                name="versions_of_closed_accounts",
            ),
        ),
    ]
