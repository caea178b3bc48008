"""What an admin sets for the whole portal."""

from typing import Self

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

_TEXT_HELP = _("Plain text. An empty line starts a paragraph, and a line that begins with # is a heading.")


class PortalSettings(models.Model):
    """At most one row. Without one, the defaults hold."""

    class LookUpsNeed(models.TextChoices):
        SIGN_IN = "sign-in", _("Only a sign-in")
        ADDRESS = "address", _("A verified address, or an admin's approval")
        APPROVAL = "approval", _("An admin's approval")

    registration_open = models.BooleanField(
        _("registration open"), default=True, help_text=_("While it is closed, only an admin can add users.")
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
        help_text=_("More wait for the next day. With 0, none is sent."),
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
        """The long texts are read only when they are used."""
        return cls.objects.defer("terms", "privacy_notice", "contact").first() or cls()
