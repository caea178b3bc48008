"""Checking feedback records and storing them, from any source. Raters are stored only as hashes."""
