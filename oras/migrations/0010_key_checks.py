from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("oras", "0009_unsolicited_mail"),
    ]

    operations = [
        migrations.CreateModel(
            name="KeyCheck",
            fields=[
                ("name", models.CharField(max_length=20, primary_key=True, serialize=False)),
                ("digest", models.CharField(max_length=64)),
            ],
        ),
    ]
