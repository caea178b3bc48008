from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("communities", "0019_plain_labels"),
    ]

    operations = [
        migrations.AddField(
            model_name="upload",
            name="survey",
            field=models.JSONField(null=True),
        ),
        migrations.AlterField(
            model_name="upload",
            name="status",
            field=models.CharField(
                choices=[
                    ("draft", "Draft"),
                    ("survey", "Survey"),
                    ("queued", "Queued"),
                    ("done", "Done"),
                    ("failed", "Failed"),
                ],
                default="draft",
                max_length=6,
            ),
        ),
    ]
