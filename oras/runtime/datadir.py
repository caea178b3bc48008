"""The data directory: the database file, the generated keys and the queue folder."""

import os
import secrets
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import platformdirs

KEYS = {"secret": "SECRET_KEY", "rater": "ORAS_RATER_KEY", "credentials": "ORAS_CREDENTIALS_KEY"}
"""The setting that holds each of the keys that a backup carries."""


def data_dir() -> Path:
    configured = os.environ.get("ORAS_DATA_DIR")
    return (
        Path(configured).expanduser().resolve() if configured else platformdirs.user_data_path("oras-portal")
    )


def private_folder(path: Path) -> Path:
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path


def secret(name: str) -> str:
    """The key in `ORAS_<NAME>_KEY`, or else the one generated on first use and kept in the data directory."""
    if given := os.environ.get(key_variable(name), "").strip():
        return given
    path = private_folder(data_dir() / "keys") / name
    if not path.exists():
        with suppress(FileExistsError):
            _create(path, secrets.token_urlsafe(48))
    return path.read_text().strip()


def key_variable(name: str) -> str:
    return f"ORAS_{name.upper()}_KEY"


def replace_secrets(keys: Mapping[str, str]) -> None:
    """A key that gives way is kept under keys/replaced, in case another database was written with it."""
    folder, stamp = data_dir() / "keys", time.time_ns()
    for name, key in keys.items():
        if secret(name) != key:
            (folder / name).rename(private_folder(folder / "replaced") / f"{name}.{stamp}")
            _create(folder / name, key)


def _create(path: Path, key: str) -> None:
    """A link appears whole or not at all, so processes that start together agree on one key."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
        draft.write(key)
        draft.flush()
        os.fsync(draft.fileno())
        os.link(draft.name, path)
