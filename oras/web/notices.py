"""The terms, the privacy notice and the contact page, which an admin writes in the portal's settings."""

import re

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from oras.models import PortalSettings


@require_safe
def notice(request: HttpRequest, field: str) -> HttpResponse:
    text = getattr(PortalSettings.current(), field)
    # Splitting on a group gives text, heading, text and so on.
    parts = ["", *re.split(r"^#+[ \t]+(.+)$", text, flags=re.MULTILINE)]
    sections = [(heading, body.strip()) for heading, body in zip(parts[::2], parts[1::2], strict=True)]
    title = PortalSettings._meta.get_field(field).verbose_name  # type: ignore[union-attr]
    return render(request, "oras/notice.html", {"title": title, "sections": sections if text else []})
