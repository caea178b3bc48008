"""The TOML configuration of `partner serve`: a database URL, and SQL queries for members and feedback."""

import tomllib
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import msgspec

from communities.partner.source import SourceError


class Config(msgspec.Struct, forbid_unknown_fields=True):
    database: str
    members: str
    feedback: str
    timezone: str = "UTC"


def read_config(path: Path) -> Config:
    try:
        config = msgspec.convert(tomllib.loads(path.read_text(encoding="utf-8-sig")), Config)
    except OSError as error:
        raise SourceError(f"{path} cannot be read: {error.strerror}.") from None
    except (ValueError, msgspec.ValidationError) as error:
        raise SourceError(f"{path} is not a valid configuration: {error}.") from None
    try:
        ZoneInfo(config.timezone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise SourceError(f"{path}: timezone must be a name such as Europe/Berlin.") from None
    return config
