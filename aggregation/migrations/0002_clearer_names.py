from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("aggregation", "0001_initial")]

    operations = [
        migrations.RenameModel("LookUp", "LookUpLog"),
        migrations.RenameModel("Profile", "SavedQuery"),
        migrations.AlterField(
            "savedquery",
            "owner",
            models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="saved_queries"),
        ),
    ]
