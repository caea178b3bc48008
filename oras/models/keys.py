from django.db import models


class KeyCheck(models.Model):
    """A keyed hash of nothing, by which a process can tell that it has the portal's own key of this name."""

    name = models.CharField(primary_key=True, max_length=20)
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"check of the {self.name} key"
