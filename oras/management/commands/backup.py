import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from communities.management.base import QuickCommand
from oras.backup import dump


class Command(QuickCommand):
    help = "Write all data and the keys to one file. The portal may keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="A new file, or - for standard output.")

    def handle(self, *, file: str, **options: Any) -> None:
        if file == "-":
            dump(sys.stdout.buffer)
            sys.stdout.buffer.flush()
            return
        path = Path(file)
        if path.exists():
            raise CommandError(f"{path} exists. Name a new file.")
        if not path.parent.is_dir():
            raise CommandError(f"There is no folder {path.parent}.")
        # Only its owner can read the draft, and it gets its name once it is whole.
        handle, draft = tempfile.mkstemp(".partial", f"{path.name}.", path.parent)
        try:
            with os.fdopen(handle, "wb") as stream:
                rows = dump(stream)
                stream.flush()
                os.fsync(handle)
            Path(draft).rename(path)
        finally:
            Path(draft).unlink(missing_ok=True)
        self.stdout.write(f"Wrote {rows:,} rows and the keys to {path}. Keep it as private as the portal.")
