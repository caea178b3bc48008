"""Experiments on the reputation models. They call the portal's own scoring code, and need no database."""
