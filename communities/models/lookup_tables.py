"""Lookup tables, which map a community's raw rating values, such as "4 stars", to numbers from 0 to 1."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from communities.feedback.records import MAX_VALUE
from communities.models.community import Community


class LookupTable(models.Model):
    class Kind(models.TextChoices):
        OVERALL = "overall", _("Overall ratings")
        DETAILED = "detailed", _("Detailed ratings")

    community = models.ForeignKey(
        Community, models.CASCADE, verbose_name=_("community"), related_name="tables"
    )
    kind = models.CharField(
        _("used for"),
        max_length=10,
        choices=Kind,
        default=Kind.OVERALL,
        help_text=_("Without a table of their own, detailed ratings use the overall one."),
    )

    class Meta:
        verbose_name = _("lookup table")
        verbose_name_plural = _("lookup tables")
        ordering = ["community__slug", "-kind"]
        constraints = [models.UniqueConstraint(name="one_table_per_kind", fields=["community", "kind"])]

    def __str__(self) -> str:
        return f"{self.community}: {self.Kind(self.kind).label.lower()}"


class Outcome(models.Model):
    class Polarity(models.IntegerChoices):
        POSITIVE = 1, _("Positive")
        NEUTRAL = 0, _("Neutral")
        NEGATIVE = -1, _("Negative")

    table = models.ForeignKey(LookupTable, models.CASCADE, related_name="outcomes")
    name = models.CharField(
        _("name"), max_length=MAX_VALUE, help_text=_("The rating as the community spells it.")
    )
    value = models.FloatField(
        _("number"), validators=[MinValueValidator(0), MaxValueValidator(1)], help_text=_("From 0 to 1.")
    )
    polarity = models.SmallIntegerField(
        _("polarity"),
        choices=Polarity,
        null=True,
        blank=True,
        help_text=_("Left empty, it is positive above 0.5, neutral at 0.5 and negative below."),
    )
    spellings = models.TextField(_("other spellings"), blank=True, help_text=_("One on each line."))
    low = models.FloatField(_("band from"), null=True, blank=True, help_text=_("For continuous ratings."))
    high = models.FloatField(
        _("band to"),
        null=True,
        blank=True,
        help_text=_("Where two bands touch, the higher one has the boundary."),
    )
    since = models.DateField(
        _("from date"),
        null=True,
        blank=True,
        help_text=_("The rows with one date replace all earlier rows, for ratings from that day on."),
    )

    history = HistoricalRecords()

    class Meta:
        verbose_name = _("rating")
        verbose_name_plural = _("ratings")
        ordering = [F("since").asc(nulls_first=True), "-value", "pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_outcome_per_name", fields=["table", "name"], condition=Q(since=None)
            ),
            models.UniqueConstraint(name="one_outcome_per_name_and_date", fields=["table", "name", "since"]),
            models.CheckConstraint(name="outcome_named", condition=~Q(name="")),
            models.CheckConstraint(name="outcome_value_in_range", condition=Q(value__range=(0, 1))),
            models.CheckConstraint(
                name="outcome_polarity_known", condition=Q(polarity=None) | Q(polarity__range=(-1, 1))
            ),
            models.CheckConstraint(
                name="outcome_band_whole",
                condition=Q(low=None, high=None)
                | Q(low__isnull=False, high__isnull=False, low__lt=F("high")),
                violation_error_message=_("A band needs both ends, and runs from the lower to the higher."),
            ),
        ]

    def __str__(self) -> str:
        return self.dated(self.name)

    def dated(self, name: str) -> str:
        """Return `name` with this outcome's start date, if it has one: "5 (2024-01-01)".

        The date tells it apart from an outcome of the same name on the community's earlier rating scale.
        """
        return f"{name} ({self.since})" if self.since else name

    @property
    def all_spellings(self) -> list[str]:
        return [self.name, *filter(str.strip, self.spellings.splitlines())]
