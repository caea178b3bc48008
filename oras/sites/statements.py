"""The database queries that run whenever a site refreshes an access token, written as plain SQL.

The ORM takes several times as long to build them as they take to run. With the ORM, a site that refreshes
many tokens would use up most of a web process, and slow look-ups down. A model field that these queries do
not select is loaded on first use.
"""

import json
from datetime import datetime

from allauth.idp.oidc.adapter import get_adapter
from allauth.idp.oidc.models import Client, Token
from django.db import connection
from django.utils import timezone

from communities.db import prepared
from oras.models import Site, User

_SITE = """
    SELECT s.salt, c.secret, c.grant_types
    FROM oras_site s JOIN allauth_idp_oidc_client c ON c.id = s.client_id WHERE c.id = %s
"""
_REFRESH_TOKEN = """
    SELECT t.data, t.scopes, u.id, u.is_active, u.sub_seed
    FROM allauth_idp_oidc_token t JOIN oras_user u ON u.id = t.user_id
    JOIN oras_sitegrant g ON g.site_id = t.client_id AND g.user_id = t.user_id
    WHERE t.type = %s AND t.hash = %s AND t.client_id = %s
"""
_NEW_TOKEN = """
    INSERT INTO allauth_idp_oidc_token (type, hash, client_id, user_id, scopes, data, created_at, expires_at)
    VALUES (%s, %s, %s, %s, %s, %s, %s, %s)
"""
_INHERITED = "grant_id", "auth_time"
"""The keys of `Token.data` that a new token copies from the code or refresh token it was exchanged for.

When a code is used twice, django-allauth finds the tokens to revoke by their `grant_id`.
"""


def find_site(client_id: str) -> Site | None:
    """The site with this client id, or None. The id comes from a request, so it may hold any characters."""
    if not client_id.isalnum() or not (rows := prepared.execute(_SITE, [client_id])):
        return None
    [(salt, secret, grant_types)] = rows
    site = Site.from_db("default", ["client_id", "salt"], [client_id, salt])
    site.client = Client.from_db("default", ["id", "secret", "grant_types"], [client_id, secret, grant_types])
    return site


def find_refresh_token(site: Site, value: str) -> Token | None:
    """Look up a site's refresh token by its value, and return an unsaved copy with its `user`.

    Return None if the token is unknown, or if that user no longer allows the site.
    """
    kind = Token.Type.REFRESH_TOKEN
    if not (rows := prepared.execute(_REFRESH_TOKEN, [str(kind), get_adapter().hash_token(value), site.pk])):
        return None
    [(data, scopes, *columns)] = rows
    user = User.from_db("default", ["id", "is_active", "sub_seed"], columns)
    return Token(type=kind, client=site.client, user=user, data=json.loads(data), scopes=scopes)


def store_token(kind: str, value: str, source: Token, expires_at: datetime | None = None) -> None:
    """Store a token that was given in exchange for `source`, which is a code or a refresh token."""
    data = json.dumps({name: source.data[name] for name in _INHERITED if name in source.data})
    times = map(connection.ops.adapt_datetimefield_value, [timezone.now(), expires_at])
    digest = get_adapter().hash_token(value)
    prepared.execute(
        _NEW_TOKEN, [str(kind), digest, source.client_id, source.user_id, source.scopes, data, *times]
    )


def encrypted_signing_key() -> str | None:
    """Return the private key that signs ID tokens, still encrypted, or None if it has not been generated."""
    rows = prepared.execute("SELECT encrypted_pem FROM oras_idtokenkey")
    return rows[0][0] if rows else None
