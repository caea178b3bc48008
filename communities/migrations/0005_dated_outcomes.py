from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("communities", "0004_last_account_read"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="outcome",
            options={
                "ordering": [models.OrderBy(models.F("since"), nulls_first=True), "-value", "pk"],
                "verbose_name": "outcome",
                "verbose_name_plural": "outcomes",
            },
        ),
        migrations.RemoveConstraint(
            model_name="outcome",
            name="one_outcome_per_name",
        ),
        migrations.AddField(
            model_name="historicaloutcome",
            name="since",
            field=models.DateField(
                blank=True,
                help_text="The rows with one date replace all earlier rows, for ratings from that day on.",
                null=True,
                verbose_name="from date",
            ),
        ),
        migrations.AddField(
            model_name="outcome",
            name="since",
            field=models.DateField(
                blank=True,
                help_text="The rows with one date replace all earlier rows, for ratings from that day on.",
                null=True,
                verbose_name="from date",
            ),
        ),
        migrations.AddConstraint(
            model_name="outcome",
            constraint=models.UniqueConstraint(
                condition=models.Q(("since", None)), fields=("table", "name"), name="one_outcome_per_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="outcome",
            constraint=models.UniqueConstraint(
                fields=("table", "name", "since"), name="one_outcome_per_name_and_date"
            ),
        ),
    ]
