"""The portal's own address, for links that leave it."""

from django.conf import settings
from django.http import HttpRequest


def origin(request: HttpRequest) -> str:
    return settings.ORAS_BASE_URL or request.build_absolute_uri("/").rstrip("/")
