"""Experiments on the reputation models, through the code that serves queries. None needs a database."""
