"""Reading and checking the parameters of a site's authorization request."""

import re

from django.conf import settings
from django.http import QueryDict
from django.utils.translation import gettext as _

from oras.sites.provider import RESPONSE_MODES
from oras.sites.statements import find_site


def normalised(given: QueryDict) -> QueryDict:
    """Return a site's authorization parameters without those that the portal ignores, and with its scope set.

    Empty values, unknown scopes, `claims` and `resource` are dropped. The reputation is all that there is to
    ask for, so every request gets that scope. It also gets `openid`, unless it is a plain OAuth request that
    names `reputation` without it.
    """
    asked = QueryDict(mutable=True)
    for name, values in given.lists():
        if any(values) and name not in ("claims", "resource"):
            asked.setlist(name, values)
    known = set(given.get("scope", "").split()) & set(settings.IDP_OIDC_SCOPE_CHOICES)
    asked["scope"] = "reputation" if known == {"reputation"} else "openid reputation"
    return asked


def problem_with(asked: QueryDict) -> str:
    """Return why a site's authorization request is invalid, in words for its developer, or else ""."""
    site = find_site(asked.get("client_id", ""))
    if site is None:
        return _("Its client_id is not registered here.")
    if asked.get("redirect_uri") not in site.client.get_redirect_uris():
        return _("Its redirect_uri is not one that is registered for it.")
    if "code_challenge" not in asked:
        if not site.pkce_optional:
            return _("It must send a PKCE code_challenge, unless it is registered with PKCE optional.")
    elif asked.get("code_challenge_method") != "S256":
        return _("Its PKCE code_challenge_method must be S256.")
    elif not re.fullmatch(r"[A-Za-z0-9_-]{43}", asked.get("code_challenge", "")):
        return _("Its PKCE code_challenge must be a SHA-256 hash in base64url, without padding.")
    if asked.get("response_mode", "query") not in RESPONSE_MODES:
        return _("Its response_mode must be query or form_post.")
    if not re.fullmatch(r"[0-9]{1,18}", asked.get("max_age", "0")):
        return _("Its max_age must be a whole number of seconds.")
    if any("\0" in value for value in asked.values()):  # PostgreSQL could not store it with the code.
        return _("One of its parameters holds a NUL character.")
    return ""
