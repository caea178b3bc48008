import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("oras", "0008_keep_subs_and_tokens"),
    ]

    operations = [
        migrations.CreateModel(
            name="UnsubscribedAddress",
            fields=[
                ("address_key", models.BigIntegerField(primary_key=True, serialize=False)),
            ],
        ),
        migrations.AddField(
            model_name="portalsettings",
            name="unsolicited_mail_per_day",
            field=models.PositiveIntegerField(
                default=200,
                help_text="More wait for the next day. With 0, none is sent.",
                verbose_name="mails a day to people who have not signed up",
            ),
        ),
        migrations.CreateModel(
            name="UnsolicitedMail",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("address_key", models.BigIntegerField()),
                ("purpose", models.CharField(max_length=100)),
                ("queued_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("address_key", "purpose"), name="one_mail_per_purpose")
                ],
            },
        ),
    ]
