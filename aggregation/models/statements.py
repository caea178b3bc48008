"""The models of ratees' statements about themselves, and of other members' vouches for those."""

from django.db import models
from django.utils import timezone

from communities.models import Ratee


class Statement(models.Model):
    """Something that a ratee says of themselves. It is never edited, since vouches are for its wording."""

    ratee = models.ForeignKey(Ratee, models.CASCADE, related_name="statements")
    text = models.CharField(max_length=200)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text


class Vouch(models.Model):
    statement = models.ForeignKey(Statement, models.CASCADE, related_name="vouches", db_index=False)
    voucher = models.ForeignKey(Ratee, models.CASCADE, related_name="vouches_given")
    at = models.DateTimeField()
    token = models.TextField()
    """A JWT in which the portal attests this vouch. It does not name the voucher."""

    class Meta:
        constraints = [models.UniqueConstraint(name="one_vouch_each", fields=["statement", "voucher"])]

    def __str__(self) -> str:
        return f"vouch for statement {self.statement_id}"
