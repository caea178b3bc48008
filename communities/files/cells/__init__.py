"""Parsing the cells of each kind of column into the values that the partner protocol would have sent."""
