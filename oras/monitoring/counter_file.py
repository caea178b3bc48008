"""The file in which one process keeps its Prometheus counters.

prometheus_client's own class maps a sparse file into memory, so on a full disk the kernel kills the process
with SIGBUS. This one writes the same format with ordinary writes, which can fail harmlessly.
"""

import os
import struct
from contextlib import suppress
from pathlib import Path

from prometheus_client.mmap_dict import MmapedDict

_HEADER = struct.Struct("i4x")  # The number of bytes in use.
_SAMPLE = struct.Struct("dd")  # A value and its timestamp.


class CounterFile:
    """Counts that cannot be written stay in memory, and are saved by the next write that works."""

    def __init__(self, filename: str) -> None:
        self._path = Path(filename)
        self._content = bytearray(_HEADER.size)
        self._offsets: dict[str, int] = {}
        self._descriptor: int | None = None  # Open only while the file equals `_content`.
        if self._path.exists():
            for key, value, timestamp, _ in MmapedDict.read_all_values_from_file(filename):
                _SAMPLE.pack_into(self._content, self._offset(key), value, timestamp)

    def read_value(self, key: str) -> tuple[float, float]:
        if key not in self._offsets:
            self.write_value(key, 0, 0)
        return _SAMPLE.unpack_from(self._content, self._offsets[key])

    def write_value(self, key: str, value: float, timestamp: float) -> None:
        offset = self._offset(key)
        _SAMPLE.pack_into(self._content, offset, value, timestamp)
        try:
            if self._descriptor is None:
                self._save()
            else:
                os.pwrite(self._descriptor, _SAMPLE.pack(value, timestamp), offset)
        except OSError:
            self.close()

    def close(self) -> None:
        if self._descriptor is not None:
            with suppress(OSError):
                os.close(self._descriptor)
            self._descriptor = None

    def _offset(self, key: str) -> int:
        """Where the key's sample is. A new key is appended, padded so that samples align to 8 bytes."""
        if key not in self._offsets:
            name = key.encode()
            self._content += struct.pack("i", len(name)) + name + b" " * (8 - (len(name) + 4) % 8)
            self._offsets[key] = len(self._content)
            self._content += bytes(_SAMPLE.size)
            _HEADER.pack_into(self._content, 0, len(self._content))
            self.close()
        return self._offsets[key]

    def _save(self) -> None:
        """Replace the whole file in one step, so that a scrape never reads half of it."""
        draft = self._path.with_suffix(".draft")
        draft.write_bytes(self._content)
        self._descriptor = os.open(draft.replace(self._path), os.O_WRONLY)
