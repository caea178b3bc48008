"""Who may use the API: `Authorization: Bearer KEY`, from a user who may look people up."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from aggregation.api.bearer import BearerAuthentication
from communities.db import prepared
from oras.models import ApiKey, User
from oras.users.approval import look_up_refusal

_FIELDS = "id", "is_superuser", "approved"  # `from_db` needs the model's order, and defers other fields.
_USER_OF_KEY = f"""
    SELECT u.{", u.".join(_FIELDS)} FROM oras_user u JOIN oras_apikey k ON k.user_id = u.id
    WHERE k.digest = %s AND k.revoked_at IS NULL AND u.is_active
"""


class ApiKeyAuthentication(BearerAuthentication):
    scheme_name = "apiKey"

    def identify(self, token: str, request: Any) -> tuple[User, None]:
        if not (rows := prepared.execute(_USER_OF_KEY, [ApiKey.digest_of(token)])):
            raise AuthenticationFailed(_("This API key is unknown or revoked."))
        return User.from_db("default", _FIELDS, rows[0]), None


class MayLookUp(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        if not isinstance(request.user, User):
            return False
        if refusal := look_up_refusal(request.user):
            raise PermissionDenied(refusal)
        return True
