from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("communities", "0011_restrict_ebay"),
    ]

    operations = [
        migrations.AddField(
            model_name="earlierversion",
            name="digest",
            field=models.BigIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="feedback",
            name="digest",
            field=models.BigIntegerField(null=True),
        ),
    ]
