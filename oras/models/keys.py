from django.db import models


class KeyCheck(models.Model):
    """A digest of one of the portal's keys, by which a process can tell whether it has the same key."""

    name = models.CharField(primary_key=True, max_length=20)
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"check of the {self.name} key"
