"""The models for a community (a marketplace or forum where people are rated) and its settings."""

import secrets
import unicodedata
import zoneinfo
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from communities.adapters import ADAPTERS, DEFAULT_ADAPTER, check_url
from communities.adapters.base import Adapter, Connection, PartnerError
from communities.db import keys

MAX_WEIGHT = 1_000_000
MAX_FIGURE = 1e15
SUPPLIED = "", DEFAULT_ADAPTER
"""The `adapter` values of communities whose own managers supply the ratings, in files or in a feed."""


def adapter_choices() -> dict[str, Any]:
    return {"": _("None: files only")} | {name: adapter.label for name, adapter in ADAPTERS.items()}


def validate_time_zone(name: str) -> None:
    try:
        zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValidationError(_("This is not a time zone. Use a name such as Europe/Lisbon.")) from None


def comparable(name: str) -> str:
    """Normalise a name for comparison, by dropping case, accents, spaces and invisible characters."""
    letters = unicodedata.normalize("NFKD", name).casefold()
    return "".join(each for each in letters if each.isprintable() and not _is_overlooked(each))


def _is_overlooked(character: str) -> bool:
    return character.isspace() or "\u0300" <= character <= "\u036f"


def new_salt() -> str:
    return secrets.token_hex(16)


def gamma_field() -> "models.FloatField[float, float]":
    return models.FloatField(
        _("typical large deal"),
        default=400,
        validators=[MinValueValidator(1e-9), MaxValueValidator(MAX_FIGURE)],
        help_text=_("A deal of this amount counts three quarters as much as the very largest."),
    )


class Community(models.Model):
    class Mapping(models.TextChoices):
        LINEAR = "linear", _("Linear")
        LOG = "log", _("Logarithmic, for counts")

    slug = models.CharField(
        _("short name"),
        max_length=50,
        unique=True,
        validators=[RegexValidator(r"^[a-z0-9][a-z0-9_-]*\Z", _("Use small letters, digits, - and _."))],
        help_text=_("The community's name in queries, as in shop:35. It cannot be changed later."),
    )
    name = models.CharField(_("name"), max_length=100)

    adapter = models.CharField(_("adapter"), max_length=30, blank=True, choices=adapter_choices)
    url = models.CharField(_("base URL"), max_length=500, blank=True)
    encrypted_token = models.TextField(blank=True, editable=False)
    options = models.JSONField(
        _("options"), default=dict, blank=True, help_text=_("The adapter's own settings.")
    )
    allow_private = models.BooleanField(
        _("allow a private address"),
        default=False,
        help_text=_("Lets this community live on a private or loopback address, over plain HTTP too."),
    )
    pull_minutes = models.PositiveIntegerField(
        _("minutes between syncs"), default=15, validators=[MinValueValidator(1), MaxValueValidator(525_600)]
    )
    requests_per_day = models.PositiveIntegerField(
        _("requests a day"),
        null=True,
        blank=True,
        validators=[MinValueValidator(100), MaxValueValidator(100_000_000)],
        help_text=_("The budget for reading linked accounts. Leave it empty for the service's usual quota."),
    )
    restricted = models.BooleanField(
        _("only for signed-in look-ups"),
        default=False,
        help_text=_(
            "Keeps it out of public profiles, badges, certificates and sites, and fits no model to it. "
            "For a service whose licence forbids those."
        ),
    )
    time_zone = models.CharField(
        _("time zone"),
        max_length=64,
        default="UTC",
        validators=[validate_time_zone],
        help_text=_("For files' times without one."),
    )

    default_weight = models.FloatField(
        _("default weight"),
        default=1,
        validators=[MinValueValidator(0), MaxValueValidator(MAX_WEIGHT)],
        help_text=_("Its weight in the global score where a query names none. 0 leaves it out."),
    )
    gamma = gamma_field()
    reputation_mapping = models.CharField(
        _("reviewer reputation"),
        max_length=10,
        choices=Mapping,
        default=Mapping.LINEAR,
        help_text=_("How a reviewer's reported reputation becomes trust, between the two ends below."),
    )
    reputation_low = models.FloatField(_("no trust at"), default=0)
    reputation_high = models.FloatField(_("full trust at"), default=1)

    anchor_keys = models.JSONField(default=list, editable=False)
    """Keyed hashes of the ids of members known to be honest. Trust in other raters spreads out from them.

    The `anchored` credibility method uses them.
    """

    managers = models.ManyToManyField(
        settings.AUTH_USER_MODEL,
        blank=True,
        related_name="managed_communities",
        help_text=_("They can change this community's settings and lookup table, and import into it."),
    )

    salt = models.CharField(max_length=32, default=new_salt, editable=False)
    key_check = models.BigIntegerField(editable=False)

    history = HistoricalRecords(excluded_fields=["encrypted_token", "salt", "key_check", "anchor_keys"])

    class Meta:
        verbose_name = _("community")
        verbose_name_plural = _("communities")
        ordering = ["slug"]
        constraints = [
            models.UniqueConstraint(Lower("name"), name="community_name_unique"),
            models.CheckConstraint(
                name="community_weight_in_range", condition=Q(default_weight__range=(0, MAX_WEIGHT))
            ),
            models.CheckConstraint(name="community_gamma_positive", condition=Q(gamma__gt=0)),
            models.CheckConstraint(name="community_pulls_apart", condition=Q(pull_minutes__gt=0)),
            models.CheckConstraint(
                name="community_reputation_range",
                condition=Q(reputation_low__lt=F("reputation_high")),
                violation_error_message=_("Full trust must be at a higher reputation than none."),
            ),
            models.CheckConstraint(
                name="community_url_with_adapter",
                condition=Q(adapter="", url="") | (~Q(adapter="") & ~Q(url="")),
                violation_error_message=_("An adapter needs a base URL, and a base URL needs an adapter."),
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self._state.adding:
            self.key_check = keys.hasher(self.salt, "check")("")
        super().save(*args, **kwargs)

    @property
    def supplied_by_managers(self) -> bool:
        return self.adapter in SUPPLIED

    @property
    def source(self) -> str:
        """The community's URL and options as one comparable string. It is empty if there is no URL."""
        options = (f"{name}={value}" for name, value in sorted(self.options.items()))
        return " ".join([self.url.lower().rstrip("/"), *options]) if self.url else ""

    def clean_fields(self, exclude: Any = None) -> None:
        super().clean_fields(exclude)
        others = Community.objects.exclude(slug=self.slug).values_list("name", flat=True)
        if "name" not in (exclude or ()) and comparable(self.name) in map(comparable, others):
            raise ValidationError({"name": _("Another community has this name. Choose a different one.")})

    def clean(self) -> None:
        adapter = ADAPTERS.get(self.adapter)
        self.url = (self.url or (adapter.default_url if adapter else "")).rstrip("/")
        if adapter and not self.url:
            raise ValidationError({"url": _("This adapter needs a base URL.")})
        if self.url:
            try:
                check_url(self.url, self.allow_private)
            except PartnerError as error:
                raise ValidationError({"url": str(error)}) from None
        self.options = self.options or {}
        if not isinstance(self.options, dict) or not all(isinstance(v, str) for v in self.options.values()):
            raise ValidationError({"options": _('Give an object of texts, as in {"site": "example"}.')})
        known = adapter.options if adapter else {}
        for name in self.options.keys() - known.keys():
            problem = _("%(name)s is unknown. Known: %(known)s.")
            raise ValidationError(
                {"options": problem % {"name": name, "known": ", ".join(known) or _("none")}}
            )
        for name, option in known.items():
            if option.default is None and not self.options.get(name):
                raise ValidationError(
                    {"options": _("%(name)s is required. %(help)s") % {"name": name, "help": option.help}}
                )

    def hasher(self, purpose: str = "member") -> keys.Hasher:
        """Return the function that hashes ids with this community's salt and the portal's secret key.

        Raises WrongKey if the key has changed. Withdrawals of consent are stored as such hashes, so none of
        them would be recognised any more.
        """
        if keys.hasher(self.salt, "check")("") != self.key_check:
            raise keys.WrongKey(
                _("The hashing key is not the one that %s was stored with. Restore keys/rater.") % self.slug
            )
        return keys.hasher(self.salt, purpose)

    def connect(self) -> Adapter:
        adapter = ADAPTERS[self.adapter]
        defaults = {name: option.default or "" for name, option in adapter.options.items()}
        return adapter(
            Connection(
                url=self.url,
                token=keys.decrypt(self.encrypted_token),
                options=defaults | self.options,
                allow_private=self.allow_private,
            )
        )


class DealSize(models.Model):
    """The amount of a typical large deal (`gamma`) in one currency, used to weight ratings by deal size.

    A currency without such a row uses `Community.gamma`.
    """

    community = models.ForeignKey(Community, models.CASCADE, related_name="deal_sizes")
    currency = models.CharField(
        _("currency"),
        max_length=10,
        validators=[RegexValidator(r"^[^a-z\s]+\Z", _("Use capitals, as in EUR."))],
    )
    gamma = gamma_field()

    history = HistoricalRecords()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_gamma_per_currency", fields=["community", "currency"]),
            models.CheckConstraint(name="deal_size_gamma_positive", condition=Q(gamma__gt=0)),
        ]

    def __str__(self) -> str:
        return self.currency
