"""JSON in and out."""

import json
from typing import IO, Any

import msgspec
from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer


class BadJson(ValueError):
    pass


def decode(text: str | bytes) -> Any:
    """NaN and Infinity are let through, so that the field that holds one is refused by its name."""
    try:
        return json.loads(text)
    except RecursionError:
        raise BadJson(_("The JSON is nested too deeply.")) from None
    except ValueError as error:
        raise BadJson(_("This is not valid JSON: %(cause)s.") % {"cause": error}) from None


class JsonParser(BaseParser):
    """The site refuses a body that is too large before it gets here."""

    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            return decode(stream.read())
        except BadJson as error:
            raise ParseError(str(error)) from None


class JsonRenderer(BaseRenderer):
    media_type = "application/json"
    format = "json"
    charset = None
    _encoder = msgspec.json.Encoder(enc_hook=str)

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None
    ) -> bytes:
        return self._encoder.encode(data)
