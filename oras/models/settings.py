"""What an admin sets for the whole portal."""

from typing import Self

from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

DEFAULT_NAME = "ORAS"
DEFAULT_ACCENT = "#17607d"
_TEXT_HELP = _("Plain text. An empty line starts a paragraph, and a line that begins with # is a heading.")


class PortalSettings(models.Model):
    """The portal's settings. The table has at most one row; without one, the defaults apply."""

    class LookUpsNeed(models.TextChoices):
        SIGN_IN = "sign-in", _("Only a sign-in")
        ADDRESS = "address", _("A verified address, or an admin's approval")
        APPROVAL = "approval", _("An admin's approval")

    name = models.CharField(
        _("name"),
        max_length=60,
        default=DEFAULT_NAME,
        validators=[RegexValidator(r"[\x00-\x1f\x85\u2028\u2029]", _("Use one line."), inverse_match=True)],
    )
    logo = models.BinaryField(default=b"")
    """The logo as a PNG, or empty if there is none."""
    logo_version = models.CharField(max_length=16, blank=True, editable=False)
    """A hash of the logo, or empty. Pages build the logo's URL from it, without loading the picture."""
    accent_colour = models.CharField(
        _("accent colour"),
        max_length=7,
        default=DEFAULT_ACCENT,
        validators=[RegexValidator(r"^#[0-9a-fA-F]{6}\Z", _("Write a colour as in #17607d."))],
        help_text=_("For links and buttons. Where it would be hard to read, it is made darker or lighter."),
    )
    registration_open = models.BooleanField(
        _("registration open"),
        default=True,
        help_text=_(
            "While it is closed, only an admin can add users. A member whom a community invites can still "
            "sign up to answer, but needs your approval to look people up."
        ),
    )
    look_ups_need = models.CharField(
        _("look-ups need"),
        max_length=10,
        choices=LookUpsNeed,
        default=LookUpsNeed.ADDRESS,
        help_text=_("It holds for pages and the API. Users whom an admin or a command adds are approved."),
    )
    two_factor_required = models.BooleanField(
        _("admins and managers need two-factor sign-in"),
        default=False,
        help_text=_("Those who lack it are asked to set it up before they can do anything else, you too."),
    )
    unsolicited_mail_per_day = models.PositiveIntegerField(
        _("mails a day to people who have not signed up"),
        default=200,
        help_text=_("Invitations count towards it. More wait for the next day. With 0, none is sent."),
    )
    terms = models.TextField(_("terms"), blank=True, help_text=_TEXT_HELP)
    privacy_notice = models.TextField(_("privacy notice"), blank=True, help_text=_TEXT_HELP)
    contact = models.TextField(_("contact"), blank=True, help_text=_TEXT_HELP)

    class Meta:
        verbose_name = verbose_name_plural = _("portal settings")
        constraints = [models.CheckConstraint(name="one_row_of_settings", condition=models.Q(id=1))]

    def __str__(self) -> str:
        return gettext("Portal settings")

    @classmethod
    def current(cls) -> Self:
        """Return the settings. The long texts and the logo are loaded only when they are used."""
        return cls.objects.defer("terms", "privacy_notice", "contact", "logo").first() or cls()

    @property
    def logo_url(self) -> str:
        return reverse("logo", query={"v": self.logo_version}) if self.logo_version else ""

    @property
    def accent_url(self) -> str:
        """The URL of the accent colour's stylesheet, or empty for the default colour, which base.css has."""
        if self.accent_colour.lower() == DEFAULT_ACCENT:
            return ""
        return reverse("accent_stylesheet", query={"v": self.accent_colour.removeprefix("#")})
