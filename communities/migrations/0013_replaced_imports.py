from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("communities", "0012_item_digest"),
    ]

    operations = [
        migrations.AlterField(
            model_name="import",
            name="status",
            field=models.CharField(
                choices=[
                    ("unfinished", "Unfinished"),
                    ("done", "Done"),
                    ("undoing", "Undoing"),
                    ("undone", "Undone"),
                    ("replaced", "Replaced"),
                ],
                default="unfinished",
                max_length=10,
            ),
        ),
    ]
