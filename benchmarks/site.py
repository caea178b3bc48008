"""The product's settings, with one more route."""

from oras.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.urls"
