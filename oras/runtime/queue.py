"""Kombu's filesystem transport, made safe for processes that write and read at the same moment.

The stock channel creates a file and then fills it, so a reader can find it empty, which stops the worker.
"""

import json
import time
import uuid
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem, virtual
from kombu.utils.json import dumps, loads


class Channel(filesystem.Channel):
    # Bindings stay in memory. The file that shares them for fan-out has the same race.
    supports_fanout = False
    get_table: Any = virtual.Channel.get_table

    def _put(self, queue: str, payload: Any, **kwargs: Any) -> None:  # type: ignore[override]
        draft = Path(self.data_folder_out, f"{time.time_ns()}_{uuid.uuid4()}")
        try:
            draft.write_text(dumps(payload))
            draft.rename(f"{draft}.{queue}.msg")
        except OSError:  # On a full disk, every tick would leave an empty file behind.
            draft.unlink(missing_ok=True)
            raise

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for path in sorted(Path(self.data_folder_in).glob(f"*.{queue}.msg")):
            # Another reader may be first, and a power cut may leave a file short. Either loses one message.
            with suppress(FileNotFoundError, json.JSONDecodeError):
                message = path.read_text()
                path.unlink()
                return loads(message)
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
