"""Parsers for the cells of a feedback file, with one class for each kind of column (ids, times, ratings).

They turn text such as "4/5" or "2 May 2024" into the plain values that `parse_record` validates.
"""
