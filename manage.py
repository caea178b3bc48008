#!/usr/bin/env python
"""`python manage.py NAME` in a checkout is `oras-portal NAME` when installed."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

if __name__ == "__main__":
    environment = Path(__file__).resolve().parent / ".venv"
    if not find_spec("granian") and Path(sys.prefix) != environment:
        python = environment / "bin" / "python"
        if not python.exists():
            sys.exit("The dependencies are not installed. Run `make install` first.")
        os.execv(python, [str(python), *sys.argv])

    from oras.cli import main

    main()
