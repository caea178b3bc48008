"""The API's JSON parser and renderer."""

from typing import IO, Any

import msgspec
from rest_framework.exceptions import ParseError
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer

from aggregation.reputation.query import BadJson, decode


class JsonParser(BaseParser):
    """Parses a JSON body. Middleware has already refused one that is too large."""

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
