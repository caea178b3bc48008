"""The data directory: the database file, the generated keys and the queue folder."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs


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
    if given := os.environ.get(f"ORAS_{name.upper()}_KEY"):
        return given
    path = private_folder(data_dir() / "keys") / name
    if not path.exists():
        # A link appears whole or not at all, so processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            os.fsync(draft.fileno())
            os.link(draft.name, path)
    return path.read_text().strip()
