"""Experiments on the reputation models, through the code that serves queries. Nothing here needs Django."""
