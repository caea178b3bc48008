"""Lookup tables, which turn a community's raw values into outcomes with numbers."""
