"""Users: signing in, who may do what, API keys, and exporting or deleting their data."""
