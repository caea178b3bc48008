"""Decompressing an HTTP reply's body and parsing it as JSON, with limits on its size and nesting."""

import json
import math
import re
import zlib
from collections.abc import Iterable
from contextlib import suppress
from itertools import accumulate
from typing import Any

import msgspec
from django.utils.translation import gettext as _

from communities.adapters.base import PartnerError

MAX_BYTES = 32 * 2**20
MAX_DEPTH = 64
MAX_VALUES = 1_000_000
MAX_DIGITS = 300

_STRING = re.compile(rb'"[^"]*"')
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{},"'))
_DIGITS_AS_ZERO = bytes.maketrans(b"123456789", b"0" * 9)
_STEP = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1, ord(","): 0}


def read_body(chunks: Iterable[bytes], encoding: str, limit: int) -> bytes:
    """Read and decompress a reply's body as it arrives. Raise PartnerError once it exceeds `limit` bytes."""
    encoding = encoding.strip().lower()
    if encoding not in ("", "identity", "gzip", "x-gzip", "deflate"):
        raise PartnerError(_("The reply is compressed with something other than gzip."))
    packed = encoding not in ("", "identity")
    unpacker = zlib.decompressobj(zlib.MAX_WBITS | 32)
    body = bytearray()
    received = 0
    for chunk in chunks:
        received += len(chunk)
        try:
            body += unpacker.decompress(chunk, limit + 1 - len(body)) if packed else chunk
        except zlib.error:
            raise PartnerError(_("The reply's compression is damaged.")) from None
        if max(received, len(body)) > limit:
            raise PartnerError(
                _("The reply is larger than %(limit)s bytes. The pages must be shorter.")
                % {"limit": f"{limit:,}"}
            )
    if packed and received and not unpacker.eof:
        raise PartnerError(_("The reply was cut short."))
    return bytes(body)


def parse_json(body: bytes) -> Any:
    """Parse a reply's body as JSON, or raise PartnerError.

    NaN, huge numbers and invalid UTF-8 are let through. Validation then rejects only the item that contains
    them, and not the whole page.
    """
    if not body.strip():
        raise PartnerError(_("The reply is empty, where JSON was expected."))
    if body.lstrip().startswith(b"<"):
        raise PartnerError(_("The reply is a web page, where JSON was expected. Check the URL."))
    _check_structure(body)
    huge = b"0" * (MAX_DIGITS + 1) in body.translate(_DIGITS_AS_ZERO)
    with suppress(ValueError):  # msgspec is three times as fast as json, but strict.
        if not huge:
            return msgspec.json.decode(body)
    try:
        text = body.decode("utf-8-sig", "surrogateescape")
        return json.loads(text, parse_int=_integer if huge else None, strict=False)
    except json.JSONDecodeError as error:
        raise PartnerError(
            _("The reply's JSON is malformed or cut short at character %(position)s.")
            % {"position": error.pos}
        ) from None


def _check_structure(body: bytes) -> None:
    unescaped = body.replace(b"\\\\", b"").replace(b'\\"', b"")
    if unescaped.count(b'"') > 4 * MAX_VALUES:
        raise _too_many()
    # Most strings contain no bracket or comma, so they are removed before the far slower pattern runs.
    marks = _STRING.sub(b"", unescaped.translate(None, _NOT_STRUCTURE).replace(b'""', b"")).replace(b'"', b"")
    if max(accumulate(map(_STEP.__getitem__, marks[:MAX_VALUES])), default=0) > MAX_DEPTH:
        raise PartnerError(
            _("The reply's JSON is nested more than %(limit)s levels deep.") % {"limit": MAX_DEPTH}
        )
    if len(marks) > MAX_VALUES:
        raise _too_many()


def _too_many() -> PartnerError:
    return PartnerError(
        _("The reply's JSON holds over %(limit)s values. The pages must be shorter.")
        % {"limit": f"{MAX_VALUES:,}"}
    )


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) <= MAX_DIGITS else math.inf
