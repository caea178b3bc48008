"""Formatting of log lines, as text or JSON. E-mail addresses are masked, since errors may quote them."""

import json
import logging
import os
import re
from datetime import UTC, datetime
from typing import Any

from django.core.exceptions import ImproperlyConfigured

_ADDRESS = re.compile(r"[\w.+'%-]{1,64}(@|%40)[\w-]{1,63}(\.[\w-]{1,63}){1,8}")


def mask_addresses(text: str) -> str:
    return _ADDRESS.sub("[address]", text)


class PlainFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return mask_addresses(super().format(record))


class JsonFormatter(logging.Formatter):
    """Writes one JSON object a line. A record's `facts`, given in `extra`, become keys of their own."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(),
            "level": record.levelname,
            "logger": record.name,
            "message": mask_addresses(record.getMessage()),
            **getattr(record, "facts", {}),
        }
        if record.exc_info:
            line["exception"] = mask_addresses(self.formatException(record.exc_info))
        return json.dumps(line)


def logging_config() -> dict[str, Any]:
    """Django's LOGGING setting, from ORAS_LOG_FORMAT and ORAS_LOG_LEVEL."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {
            "plain": {"()": "oras.monitoring.logs.PlainFormatter"},
            "json": {"()": "oras.monitoring.logs.JsonFormatter"},
        },
        "handlers": {
            "console": {
                "class": "logging.StreamHandler",
                "formatter": _choice("ORAS_LOG_FORMAT", "plain", "json"),
            }
        },
        "root": {
            "handlers": ["console"],
            "level": _choice("ORAS_LOG_LEVEL", "warning", "debug", "info", "error", "critical").upper(),
        },
        "loggers": {
            "django": {"handlers": [], "level": "ERROR"},
            "httpx": {"level": "WARNING"},  # Below this it logs URLs, which hold member ids and keys.
            "httpcore": {"level": "WARNING"},
            "celery": {"level": "WARNING"},  # Below this it logs every tick.
        },
    }


def _choice(name: str, default: str, *others: str) -> str:
    if (value := os.environ.get(name, "").lower() or default) not in (default, *others):
        raise ImproperlyConfigured(f"{name} must be one of: {', '.join((default, *others))}.")
    return value
