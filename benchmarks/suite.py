"""Run one suite against the portal that the environment names."""

import sys
from importlib import import_module

import django

django.setup()
import_module(f"benchmarks.{sys.argv[1]}").run()
