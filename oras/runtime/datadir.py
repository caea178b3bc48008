"""The data directory: the database file, the generated keys and the queue folder."""

import os
import secrets
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import platformdirs

KEYS = {
    "secret": "SECRET_KEY",
    "rater": "ORAS_RATER_KEY",
    "credentials": "ORAS_CREDENTIALS_KEY",
    "old_credentials": "ORAS_OLD_CREDENTIALS_KEY",  # Set only while the credentials key is being rotated.
}
"""Maps the name of each of the portal's secret keys to its Django setting. A backup includes these keys."""


def data_dir() -> Path:
    configured = os.environ.get("ORAS_DATA_DIR")
    return (
        Path(configured).expanduser().resolve() if configured else platformdirs.user_data_path("oras-portal")
    )


def private_folder(path: Path) -> Path:
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path


def secret(name: str) -> str:
    """Return the named secret key from the variable `ORAS_<NAME>_KEY`, or else from the data directory.

    If it is in neither, a key is generated and saved in the data directory.
    """
    if not key_from_variable(name) and not _key_file(name).exists():
        with suppress(FileExistsError):
            _create(_key_file(name), new_key())
    return optional_secret(name)


def optional_secret(name: str) -> str:
    """Return the named secret key from its environment variable or its file, or "" if there is neither."""
    with suppress(FileNotFoundError):
        return key_from_variable(name) or _key_file(name).read_text().strip()
    return ""


def new_key() -> str:
    return secrets.token_urlsafe(48)


def key_variable(name: str) -> str:
    return f"ORAS_{name.upper()}_KEY"


def key_from_variable(name: str) -> str:
    return os.environ.get(key_variable(name), "").strip()


def replace_secrets(keys: Mapping[str, str]) -> None:
    """Save these secret keys to their files, in the order given, skipping any that is unchanged.

    A replaced file is moved to keys/replaced.
    """
    for name, key in keys.items():
        if optional_secret(name) != key:
            retire_secret(name)
            _create(_key_file(name), key)


def retire_secret(name: str) -> None:
    """Move a key's file to keys/replaced, where it is kept in case another database was written with it."""
    if (path := _key_file(name)).exists():
        path.rename(private_folder(path.parent / "replaced") / f"{name}.{time.time_ns()}")


def _key_file(name: str) -> Path:
    return data_dir() / "keys" / name


def _create(path: Path, key: str) -> None:
    """Write a key's file, or raise FileExistsError.

    A hard link appears whole or not at all, so processes that start together agree on one key.
    """
    handle, draft = tempfile.mkstemp(dir=private_folder(path.parent))
    try:
        with os.fdopen(handle, "w") as file:
            file.write(key)
            file.flush()
            os.fsync(handle)
        os.link(draft, path)
    finally:
        Path(draft).unlink()
    with suppress(PermissionError):  # Windows cannot open a folder.
        folder = os.open(path.parent, os.O_RDONLY)
        os.fsync(folder)  # The key must survive a power cut before anything is encrypted with it.
        os.close(folder)
