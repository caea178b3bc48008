"""Lookup tables, which map a community's raw rating values, such as "4 stars", to numbers from 0 to 1."""
