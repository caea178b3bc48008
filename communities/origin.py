"""The portal's own base URL, for building absolute links such as those in mail."""

from django.conf import settings
from django.http import HttpRequest


def origin(request: HttpRequest) -> str:
    return settings.ORAS_BASE_URL or request.build_absolute_uri("/").rstrip("/")


def mail_origin() -> str:
    """Return the base URL for links in mail: the portal's public URL, or else the one `serve` listens on."""
    return settings.ORAS_BASE_URL or settings.ORAS_LOCAL_URL
