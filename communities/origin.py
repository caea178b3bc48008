"""The portal's own address, for links that leave it."""

from django.conf import settings
from django.http import HttpRequest


def origin(request: HttpRequest) -> str:
    return settings.ORAS_BASE_URL or request.build_absolute_uri("/").rstrip("/")


def mail_origin() -> str:
    """Return the address that links in mail begin with. Without a public one, it is where `serve` listens."""
    return settings.ORAS_BASE_URL or settings.ORAS_LOCAL_URL
