"""The querying agent's pages."""
