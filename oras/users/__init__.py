"""Signing in, API keys, and exporting or deleting a user's data."""
