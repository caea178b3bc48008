"""The querying agent's pages: looking someone up, and the result."""
