"""The base class of the HTTP adapters, which gives each an HTTP client and looks up its settings."""

from typing import Any

from django.utils.translation import gettext as _

from communities.adapters.base import Adapter, Connection, PartnerError
from communities.adapters.http.client import Client
from communities.feedback.records import is_storable


class HttpAdapter(Adapter):
    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self.url = connection.url or self.default_url
        self.client = Client(
            allow_private=connection.allow_private,
            secrets=[connection.token],
            before_request=lambda: self.meter.charge(),
        )

    def option(self, key: str) -> str:
        value = self.connection.options.get(key) or self.options[key].default
        if value is None:
            problem = _("The option %(key)s is not set.") % {"key": key}
            raise PartnerError(" ".join([problem, str(self.options[key].help)]), permanent=True)
        return value

    def close(self) -> None:
        self.client.close()


def public_text(profile: dict[str, Any], *keys: str) -> str:
    """Join the profile's text fields that are named by `keys`, one to a line, skipping unusable ones."""
    return "\n".join(text for key in keys if isinstance(text := profile.get(key), str) and is_storable(text))
