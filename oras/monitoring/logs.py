"""Log lines, as text or as JSON. An error message may quote an e-mail address, so all are masked."""

import json
import logging
import re
from datetime import UTC, datetime

_ADDRESS = re.compile(r"[\w.+'%-]{1,64}(@|%40)[\w-]{1,63}(\.[\w-]{1,63}){1,8}")


def mask_addresses(text: str) -> str:
    return _ADDRESS.sub("[address]", text)


class PlainFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return mask_addresses(super().format(record))


class JsonFormatter(logging.Formatter):
    """One object a line. A record's `facts`, given in `extra`, become keys of their own."""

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
