from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("communities", "0005_dated_outcomes"),
    ]

    operations = [
        migrations.AddField(
            model_name="feedback",
            name="held_at",
            field=models.DateTimeField(null=True),
        ),
    ]
