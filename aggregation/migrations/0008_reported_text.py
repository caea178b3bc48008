from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("aggregation", "0007_proof_requests"),
    ]

    operations = [
        migrations.AddField(
            model_name="dispute",
            name="reported_text",
            field=models.TextField(blank=True, db_default=""),
        ),
        migrations.AddField(
            model_name="dispute",
            name="wording",
            field=models.BigIntegerField(null=True),
        ),
    ]
