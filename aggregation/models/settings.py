"""The models of stored scoring settings: an admin's default parameters, and users' saved queries."""

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from aggregation.scoring import MODELS


def model_choices() -> dict[str, str]:
    return {name: gettext(model.title) for name, model in MODELS.items()}


class ModelDefaults(models.Model):
    """An admin's default parameters for one scoring model, used for any that a query leaves out."""

    model = models.CharField(max_length=30, unique=True, choices=model_choices)
    params = models.JSONField(default=dict, blank=True)

    history = HistoricalRecords()

    class Meta:
        verbose_name = verbose_name_plural = _("default parameters")

    def __str__(self) -> str:
        return model_choices().get(self.model, self.model)


class SavedQuery(models.Model):
    """A user's named set of look-up settings, such as the model and weights, for use with any ratee."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="saved_queries")
    name = models.CharField(max_length=60)
    query = models.JSONField()
    is_default = models.BooleanField(default=False)

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(name="one_profile_per_name", fields=["owner", "name"]),
            models.UniqueConstraint(
                name="one_default_profile", fields=["owner"], condition=Q(is_default=True)
            ),
        ]

    def __str__(self) -> str:
        return self.name
