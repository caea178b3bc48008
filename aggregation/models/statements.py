"""The models of ratees' statements about themselves, and of other members' vouches for those."""

from django.db import models
from django.utils import timezone

from communities.models import Ratee


class Statement(models.Model):
    """A short claim that a ratee makes about themselves, such as "I post every order within two days".

    Other members can vouch for it. A statement is never edited, since they vouched for that wording.
    """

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
    """A JWT, signed by the portal, which confirms that somebody vouched. It does not say who."""

    class Meta:
        constraints = [models.UniqueConstraint(name="one_vouch_each", fields=["statement", "voucher"])]

    def __str__(self) -> str:
        return f"vouch for statement {self.statement_id}"
