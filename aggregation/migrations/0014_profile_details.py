from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("aggregation", "0013_overview_consent"),
    ]

    operations = [
        migrations.AddField(
            model_name="publicprofile",
            name="shows_activity",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name="publicprofile",
            name="shows_comments",
            field=models.BooleanField(db_default=False, default=False),
        ),
    ]
