"""A Kombu transport that keeps each message as a file in one folder.

Kombu's own file transport creates a file and then fills it, so a reader can find it empty, which stops the
worker. On Windows it also needs pywin32.
"""

import json
import time
import uuid
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import virtual
from kombu.utils.json import dumps, loads


class Channel(virtual.Channel):
    @property
    def folder(self) -> Path:
        client: Any = self.connection.client
        return Path(client.transport_options["folder"])

    def _put(self, queue: str, payload: Any, **kwargs: Any) -> None:  # type: ignore[override]
        draft = self.folder / f"{time.time_ns()}_{uuid.uuid4()}"
        try:
            draft.write_text(dumps(payload))
            draft.rename(f"{draft}.{queue}.msg")
        except OSError:  # On a full disk, every tick would leave an empty file behind.
            draft.unlink(missing_ok=True)
            raise

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for path in sorted(self.folder.glob(f"*.{queue}.msg")):
            # Another reader may be first, and a power cut may leave a file short. Either loses one message.
            with suppress(FileNotFoundError, json.JSONDecodeError):
                message = path.read_text()
                path.unlink()
                return loads(message)
        raise Empty


class Transport(virtual.Transport):
    Channel = Channel
    driver_type = driver_name = "filesystem"
    default_port = 0
    global_state = virtual.BrokerState()

    def __init__(self, client: Any, **kwargs: Any) -> None:
        super().__init__(client, **kwargs)
        self.state = self.global_state  # Celery declares a queue once for all connections of a process.
