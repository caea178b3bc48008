from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("aggregation", "0003_disputes"),
    ]

    operations = [
        migrations.AddField(
            model_name="certificate",
            name="covers",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="publicprofile",
            name="covers",
            field=models.JSONField(default=list),
        ),
    ]
