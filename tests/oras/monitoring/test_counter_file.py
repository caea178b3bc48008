"""The library's own reader and writer are the reference for the format."""

import errno
from pathlib import Path
from unittest.mock import Mock

from prometheus_client.mmap_dict import MmapedDict

from oras.monitoring.counter_file import CounterFile


def scraped(path):
    return {key: value for key, value, *_ in MmapedDict.read_all_values_from_file(path)}


def test_counts_go_on_from_a_file_that_the_library_wrote(tmp_path):
    path = str(tmp_path / "counter_0.db")
    earlier = MmapedDict(path)
    earlier.write_value("old", 7, 0)
    earlier.close()
    file, expected = CounterFile(path), {"é" + "k" * length: length for length in range(9)}
    assert (file.read_value("old"), file.read_value("unused")) == ((7, 0), (0, 0))
    for key, value in expected.items():
        file.write_value(key, -1, 0)
        file.write_value(key, value, 0)
    assert scraped(path) == expected | {"old": 7, "unused": 0}


def test_counts_made_on_a_full_disk_are_saved_once_there_is_room(tmp_path, monkeypatch):
    file = CounterFile(path := str(tmp_path / "counter_0.db"))
    file.write_value("a", 1, 0)
    with monkeypatch.context() as patch:
        patch.setattr("os.pwrite", full := Mock(side_effect=OSError(errno.ENOSPC, "No space")))
        patch.setattr(Path, "write_bytes", full)
        file.write_value("a", 2, 0)
        file.write_value("b", 1, 0)
    assert scraped(path) == {"a": 1}
    file.write_value("b", 2, 0)
    assert scraped(path) == {"a": 2, "b": 2}
