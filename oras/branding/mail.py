"""Giving a plain-text mail the portal's name as its sender, and an HTML version with the logo and colour."""

import re
from email.mime.image import MIMEImage
from email.utils import formataddr, parseaddr

from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string

from oras.branding.colours import light_shades
from oras.models import PortalSettings
from oras.models.settings import DEFAULT_NAME


def add_branding(mail: EmailMultiAlternatives) -> None:
    """Put the portal's name in the mail's sender, and add HTML if the portal has its own logo or colour."""
    portal = PortalSettings.current()
    sender, address = parseaddr(mail.from_email)
    if not sender and portal.name != DEFAULT_NAME:
        mail.from_email = formataddr((portal.name, address))
    if not (portal.logo_url or portal.accent_url):
        return
    accent = light_shades(portal.accent_colour).accent
    context = {"portal": portal, "accent": accent, "parts": _text_and_links(str(mail.body))}
    mail.attach_alternative(render_to_string("oras/mail/branded.html", context), "text/html")
    if portal.logo_url:
        # The logo travels inside the mail, so opening the mail tells the portal nothing.
        logo = MIMEImage(bytes(portal.logo), "png")
        logo["Content-ID"], logo["Content-Disposition"] = "<logo@portal.invalid>", "inline"
        mail.attach(logo)
        mail.mixed_subtype = "related"


def _text_and_links(body: str) -> list[tuple[str, str]]:
    """Split a mail into pairs of text and the link after it. Only the portal's own URLs become links."""
    base = settings.ORAS_BASE_URL
    parts = re.split(rf"({re.escape(base)}/\S*)", body.strip()) if base else [body.strip()]
    return list(zip(parts[::2], [*parts[1::2], ""], strict=True))
