"""Writing a public profile's link, and recognising one that someone has pasted."""

import re
from typing import NamedTuple

from django.http import HttpRequest
from django.urls import reverse

from communities.origin import origin

_LINK = re.compile(
    r"""(?P<scheme>https?://)?(?P<host>[\w.-]+(?::\d+)?|\[[\da-f:]+\](?::\d+)?)?
        /p/(?P<handle>[a-z\d-]+)(?:[/?\#]\S*|[.,!)]*)""",
    re.ASCII | re.IGNORECASE | re.VERBOSE,
)


class ProfileLink(NamedTuple):
    handle: str
    is_ours: bool
    """Whether the link leads to this portal. On another one, the same handle may be someone else's."""


def profile_url(request: HttpRequest, handle: str) -> str:
    return origin(request) + reverse("public_profile", args=[handle])


def profile_link(request: HttpRequest, text: str) -> ProfileLink | None:
    """Parse `text` as a link to a public profile, its badge or its embed. Return None if it is not one.

    The scheme and the host may be missing.
    """
    if not (match := _LINK.fullmatch(text.strip())):
        return None
    host = (match["host"] or "").lower()
    is_ours = host in ("", request.get_host().lower(), origin(request).partition("://")[2].lower())
    if not (is_ours or match["scheme"] or "." in host):
        return None  # A community and a member id, such as shop:7/p/x.
    return ProfileLink(match["handle"].lower(), is_ours)
